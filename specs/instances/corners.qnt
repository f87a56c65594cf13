/// @holds placeNeverWidens
/// @bounds every row
module cornersTable {
  import corners.* from "../corners"
}
