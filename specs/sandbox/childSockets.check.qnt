/// @holds onlyNamedDaemons servesWhereItMay
/// @bounds 6 capabilities, 5 attempts, 2 kinds of child
module childSocketsTable {
  import childSockets.* from "./childSockets"
}

/// @violates onlyNamedDaemons
/// @replace if (r.network == Connects(realOf(p)))
/// @with if (r.network == Connects(realOf(p)) or r.network == Unscoped)
module childSocketsTrustsNoScope {
  import childSockets.* from "./childSockets"
}

/// @violates servesWhereItMay
/// @replace if (WRITABLE.contains(p) or r.network == Listens(p))
/// @with if (r.place == Child and WRITABLE.contains(p) or r.network == Listens(p))
module childSocketsLeavesBindToKernel {
  import childSockets.* from "./childSockets"
}
