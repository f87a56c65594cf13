/// @holds onlyReadableIsRevealed unsetMeansUnset onlyWritableChanges
/// @bounds 3 variables, 3 scopes, each set of permissions
module environmentVariables {
  import environment(SPAWNS = false).* from "../environment"
}

/// @holds onlyReadableIsRevealed onlyGrantedCodeRuns
/// @bounds 3 programs, a link that moves, 4 rights to read, 3 sets of passed variables
module environmentChildren {
  import environment(SPAWNS = true).* from "../environment"
}
