/// @holds refusalIsFree runsOnlyWhatWasJudged
/// @bounds each way to start a worker, and to take its capabilities
module workerStartsTable {
  import workerStarts.* from "../workerStarts"
}
