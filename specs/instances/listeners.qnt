/// @holds nobodyWaitsInVain
/// @bounds 4 listeners; 2 where code throws
module listenersSmall {
  import listeners.* from "../listeners"
}
