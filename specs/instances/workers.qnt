/// @holds budgetIsShared endedAllowsNothing endingReachesWorker
/// @bounds 1 worker, 2 uses, a file and a child
module workersSmall {
  import workers.* from "../workers"
}
