/// @holds noWiderThere
/// @bounds each restriction, in a worker and in a worker's worker
/// @z3 4
module handoverAll {
  import handover.* from "./handover"
}

/// @violates noWiderThere
/// @replace target != "in"
/// @with false
module handoverLosesScope {
  import handover.* from "./handover"
}
