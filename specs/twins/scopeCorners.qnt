/// @violates exceptionStaysPut
/// @replace not(moves and Set("app", "app/keys").contains(place))
/// @with true
module scopeCornersMovesExceptions {
  import scopeCorners.* from "../scopeCorners"
}
