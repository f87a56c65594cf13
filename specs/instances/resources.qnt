/// @holds endingCloses nothingElseCloses endedOpensNothing
/// @bounds 7 kinds of resource, 2 uses, with and without keepOpen
module resourcesLife {
  import resources(IS_TABLE = false).* from "../resources"
}

/// @holds listeningIsNotConnecting
/// @bounds 13 operations, 8 permissions
module resourcesTable {
  import resources(IS_TABLE = true).* from "../resources"
}
