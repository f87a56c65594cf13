/// @holds noChildOutlivesItsCapability
/// @bounds 11 orders of steps; a worker, or a worker's worker
/// @z3 4
module custodyStories {
  import custody.* from "./custody"
}

/// @violates noChildOutlivesItsCapability
/// @replace isClosing(revoked) and w.child == "running"
/// @with isClosing(revoked) and w.child == "running" and w.worker == "idle"
module custodyLeavesItToTheWorker {
  import custody.* from "./custody"
}
