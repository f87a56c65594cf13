/// @holds sameEverywhere refusalHasNoEffect onlyGrantedFiles namesGainNothing onlyGrantedHosts onlyGrantedVariables
/// @bounds 8 grants, 129 attempts, in the process and in 3 kinds of child
module confinementTable {
  import confinement.* from "../confinement"
}
