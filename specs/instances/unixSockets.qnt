/// @holds linksDoNotLeadOut hostScopesAllowNoSocket
/// @bounds 11 stacks of scopes, 6 paths, 3 calls
module unixSocketsTable {
  import unixSockets.* from "../unixSockets"
}
