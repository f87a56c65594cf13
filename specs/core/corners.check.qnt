/// @holds placeNeverWidens
/// @bounds every row
/// @z3 4
module cornersTable {
  import corners.* from "./corners"
}

/// @violates placeNeverWidens
/// @replace if (place == target)
/// @with if (place == target or place == "2")
module cornersIgnoresAMissingPlace {
  import corners.* from "./corners"
}
