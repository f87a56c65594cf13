/// @holds refusalIsFree runsOnlyWhatWasJudged
/// @bounds each way to start a worker, and to take its capabilities
/// @z3 4
module workerStartsTable {
  import workerStarts.* from "./workerStarts"
}

/// @violates refusalIsFree
/// @replace error: REFUSED.get(how), charged: 0
/// @with error: REFUSED.get(how), charged: 1
module workerStartsChargesFirst {
  import workerStarts.* from "./workerStarts"
}

/// @violates runsOnlyWhatWasJudged
/// @replace "pluginLinkTurned" -> RAN
/// @with "pluginLinkTurned" -> Set("ran elsewhere/a.cjs")
module workerStartsFollowsLinkAgain {
  import workerStarts.* from "./workerStarts"
}
