/// @holds listeningIsNotConnecting
/// @bounds 13 operations, 8 permissions
/// @z3 4
module resourcesTable {
  import resources(IS_TABLE = true).* from "./resources"
}

/// @holds endingCloses nothingElseCloses endedOpensNothing
/// @bounds 7 kinds of resource, 2 uses, with and without keepOpen
module resourcesLife {
  import resources(IS_TABLE = false).* from "./resources"
}

/// @violates endingCloses
/// @replace if (s.life.keepOpen) s.working else 0
/// @with s.working
/// @replace isExpired: true }, working: 0
/// @with isExpired: true }
module resourcesLeavesOpen {
  import resources(IS_TABLE = false).* from "./resources"
}

/// @violates nothingElseCloses
/// @replace working: s.working + 1,
/// @with working: if (s.budget == 1) 0 else s.working + 1,
module resourcesClosesOnExhaustion {
  import resources(IS_TABLE = false).* from "./resources"
}

/// @violates endedOpensNothing
/// @replace if (s.life.isRevoked) {
/// @with if (s.life.isRevoked and not(s.life.keepOpen)) {
module resourcesOpensWhenKeptOpen {
  import resources(IS_TABLE = false).* from "./resources"
}

/// @violates listeningIsNotConnecting
/// @replace (LISTENING.contains(operation)) Set("net", "net.listen")
/// @with (LISTENING.contains(operation)) Set("net", "net.listen", "net.connect")
module resourcesConnectorListens {
  import resources(IS_TABLE = true).* from "./resources"
}
