/// @holds onlyReadableIsRevealed unsetMeansUnset onlyWritableChanges
/// @bounds 3 variables, 3 scopes, each set of permissions
/// @z3 4
module environmentVariables {
  import environment(SPAWNS = false).* from "./environment"
}

/// @holds onlyReadableIsRevealed onlyGrantedCodeRuns
/// @bounds 3 programs, a link that moves, 4 rights to read, 3 sets of passed variables
module environmentChildren {
  import environment(SPAWNS = true).* from "./environment"
}

/// @violates onlyReadableIsRevealed
/// @replace COVERS.get(g.scope).contains(name)
/// @with COVERS.get(g.scope).contains(name) or (g.scope == "APP" and name == "APP_KEY")
module environmentNameAsPrefix {
  import environment(SPAWNS = false).* from "./environment"
}

/// @violates onlyWritableChanges
/// @replace if (not(g.held.contains(permission))) Lacking
/// @with if (not(g.held.contains(permission) or g.held.contains("env.read"))) Lacking
module environmentReaderWrites {
  import environment(SPAWNS = false).* from "./environment"
}

/// @violates onlyReadableIsRevealed
/// @replace val offered = readable(l.grant, names)
/// @with val offered = names
module environmentInheritsAll {
  import environment(SPAWNS = true).* from "./environment"
}

/// @violates onlyGrantedCodeRuns
/// @replace val dropped = if (l.scoped) Set(LOADER) else Set()
/// @with val dropped = Set()
module environmentKeepsLoaders {
  import environment(SPAWNS = true).* from "./environment"
}

/// @violates onlyGrantedCodeRuns
/// @replace fileOf(program, link) == "good",
/// @with true,
module environmentTrustsName {
  import environment(SPAWNS = true).* from "./environment"
}

/// @violates onlyGrantedCodeRuns
/// @replace and { program == "tool",
/// @with and {
module environmentTrustsFile {
  import environment(SPAWNS = true).* from "./environment"
}

/// @violates unsetMeansUnset
/// @replace | Get(a) => judge(
/// @with | Get(a) => if (not(admits(a.grant, a.name))) Saw(Set()) else judge(
module environmentHidesRefusal {
  import environment(SPAWNS = false).* from "./environment"
}
