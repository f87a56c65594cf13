/// @holds usedHandleIsConsumed
/// @bounds every row
module machineCornersTable {
  import machineCorners.* from "../machineCorners"
}
