/// @holds sameEverywhere refusalHasNoEffect onlyGrantedFiles namesGainNothing onlyGrantedHosts onlyGrantedVariables
/// @bounds 8 grants, 129 attempts, in the process and in 3 kinds of child
module confinementTable {
  import confinement.* from "./confinement"
}

/// @violates sameEverywhere onlyGrantedFiles
/// @replace | Chmod(p) => change(g, realOf(p))
/// @with | Chmod(p) => if (place == Child) Allowed(Set(Changed(realOf(p)))) else change(g, realOf(p))
module confinementLeavesModes {
  import confinement.* from "./confinement"
}

/// @violates onlyGrantedFiles
/// @replace | Read(p) => decide(may(g, "fs.read", realOf(p)), Set(Saw(realOf(p))))
/// @with | Read(p) => decide(may(g, "fs.read", p), Set(Saw(realOf(p))))
module confinementJudgesTheName {
  import confinement.* from "./confinement"
}

/// @violates refusalHasNoEffect
/// @replace | Truncate(p) => change(g, realOf(p))
/// @with | Truncate(p) => if (not(may(g, "fs.write", p))) Refused(Set(Changed(p))) else change(g, realOf(p))
module confinementTruncatesFirst {
  import confinement.* from "./confinement"
}

/// @violates namesGainNothing
/// @replace may(g, "fs.read", source) or and {
/// @with true or and {
module confinementMovesUnread {
  import confinement.* from "./confinement"
}

/// @violates onlyGrantedHosts
/// @replace == c.server and t._1 == c.host)),
/// @with == c.server)),
module confinementJudgesThePort {
  import confinement.* from "./confinement"
}

/// @violates onlyGrantedVariables
/// @replace decide(g.variables.exists(v => VARIABLES.get(v).contains(name)),
/// @with decide(true,
module confinementInheritsAll {
  import confinement.* from "./confinement"
}
