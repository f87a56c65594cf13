/// @violates linksDoNotLeadOut
/// @replace and LEADS.get(path) == "own")
/// @with and path != "other")
module unixSocketsTrustsSpelling {
  import unixSockets.* from "../unixSockets"
}

/// @violates hostScopesAllowNoSocket
/// @replace scope == "both" or
/// @with scope == "both" or scope == "custom" or
module unixSocketsAsksCustomScopes {
  import unixSockets.* from "../unixSockets"
}
