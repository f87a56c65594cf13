/// @holds noWiderThere
/// @bounds each restriction, in a worker and in a worker's worker
module handoverAll {
  import handover.* from "../handover"
}
