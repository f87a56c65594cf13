/// @holds linksDoNotLeadOut hostScopesAllowNoSocket
/// @bounds 11 stacks of scopes, 6 paths, 3 calls
/// @z3 4
module unixSocketsTable {
  import unixSockets.* from "./unixSockets"
}

/// @violates linksDoNotLeadOut
/// @replace and LEADS.get(path) == "own")
/// @with and path != "other")
module unixSocketsTrustsSpelling {
  import unixSockets.* from "./unixSockets"
}

/// @violates hostScopesAllowNoSocket
/// @replace scope == "both" or
/// @with scope == "both" or scope == "custom" or
module unixSocketsAsksCustomScopes {
  import unixSockets.* from "./unixSockets"
}
