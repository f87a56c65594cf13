/// @holds usedHandleIsConsumed
/// @bounds every row
module machineCornersTable {
  import machineCorners.* from "./machineCorners"
}

/// @violates usedHandleIsConsumed
/// @replace "busy" -> throws(error("Consumed"
/// @with "busy" -> throws(error("Forged"
module machineCornersDisownsBusyHandles {
  import machineCorners.* from "./machineCorners"
}
