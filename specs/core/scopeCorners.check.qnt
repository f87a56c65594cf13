/// @holds exceptionStaysPut
/// @bounds every row
/// @z3 4
module scopeCornersTable {
  import scopeCorners.* from "./scopeCorners"
}

/// @violates exceptionStaysPut
/// @replace not(moves and Set("app", "app/keys").contains(place))
/// @with true
module scopeCornersMovesExceptions {
  import scopeCorners.* from "./scopeCorners"
}
