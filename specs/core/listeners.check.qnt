/// @holds nobodyWaitsInVain
/// @bounds 4 listeners; 2 where code throws
/// @z3 4
module listenersSmall {
  import listeners.* from "./listeners"
}

/// @violates nobodyWaitsInVain
/// @replace if (w.isEnded or w.trouble == "watch")
/// @with if (w.trouble == "watch")
module listenersMissesLatecomers {
  import listeners.* from "./listeners"
}
