/// @violates noWiderThere
/// @replace target != "in"
/// @with false
module handoverLosesScope {
  import handover.* from "../handover"
}
