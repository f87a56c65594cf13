/// @holds noChildOutlivesItsCapability
/// @bounds 11 orders of steps; a worker, or a worker's worker
module custodyStories {
  import custody.* from "../custody"
}
