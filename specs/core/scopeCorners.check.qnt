/// @holds exceptionStaysPut
/// @bounds every row
module scopeCornersTable {
  import scopeCorners.* from "./scopeCorners"
}

/// @violates exceptionStaysPut
/// @replace not(moves and Set("app", "app/keys").contains(place))
/// @with true
module scopeCornersMovesExceptions {
  import scopeCorners.* from "./scopeCorners"
}
