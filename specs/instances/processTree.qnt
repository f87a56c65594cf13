/// @holds endingKillsAll closeComesLast siblingsLive
/// @bounds 4 processes and a sibling; 2 parts, revoked or expired
module processTreeLife {
  import processTree.* from "../processTree"
}
