/// @holds keepsOwnOutput
/// @bounds 2 calls; 6 causes, confined and not
/// @z3 4
module killedChildTable {
  import killedChild.* from "./killedChild"
}

/// @violates keepsOwnOutput
/// @replace stdout: call,
/// @with stdout: if (cause == "revocation") "b" else call,
module killedChildSharesOneError {
  import killedChild.* from "./killedChild"
}

/// @violates keepsOwnOutput
/// @replace stdout: call,
/// @with stdout: if (cause == "unseenExpiry" and call == "a") "alate" else call,
module killedChildReadsOn {
  import killedChild.* from "./killedChild"
}
