/// @violates noChildOutlivesItsCapability
/// @replace isClosing(revoked) and w.child == "running"
/// @with isClosing(revoked) and w.child == "running" and w.worker == "idle"
module custodyLeavesItToTheWorker {
  import custody.* from "../custody"
}
