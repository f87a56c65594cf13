/// @violates nobodyWaitsInVain
/// @replace if (w.isEnded or w.trouble == "watch")
/// @with if (w.trouble == "watch")
module listenersMissesLatecomers {
  import listeners.* from "../listeners"
}
