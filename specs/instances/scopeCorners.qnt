/// @holds exceptionStaysPut
/// @bounds every row
module scopeCornersTable {
  import scopeCorners.* from "../scopeCorners"
}
