/// @holds reusesOnlyAdmitted sharesIdle endsOnlyItsOwn ancestorClosesAll nothingIsLeft
/// @bounds 1 ancestor, 2 children at a time, 1 name, 2 addresses
module connectionsSmall {
  import connections.* from "../connections"
}
