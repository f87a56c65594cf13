/// @holds revocationOutlivesFailover
/// @bounds 1 node, 3 tokens, any number of revocations and failovers
module failoverOneNode { import failover.* from "./failover" }

/// A repeat finds the token revoked and writes nothing, so its commit waits for nothing.
/// @violates revocationOutlivesFailover
/// @replace val waits = true
/// @with val waits = not(w.primary.contains(token))
module failoverRepeatWritesNothing { import failover.* from "./failover" }

/// @violates revocationOutlivesFailover
/// @replace val waits = true
/// @with val waits = setting != "local"
module failoverKeepsLocalCommit { import failover.* from "./failover" }

/// A node reads on from its place in the log, though a failover has rewritten what came before.
/// @violates revocationOutlivesFailover
/// @replace if (w.primary.contains("parent")) { ...w, hasEnded: true
/// @with if (w.primary.contains("parent") and w.primary.size() > w.read.size()) { ...w, hasEnded: true
module failoverTrustsRevision { import failover.* from "./failover" }
