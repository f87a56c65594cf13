/// @holds permissionFollowsEffect everyPathIsJudged
/// @bounds 28 operations, 8 flags, each set of permissions, each path inside or outside
/// @z3 4
module filePermissionsTable {
  import filePermissions.* from "./filePermissions"
}

/// @violates permissionFollowsEffect
/// @replace else if (o.flag == "") [READ]
/// @with else if (true) [READ]
module filePermissionsGoesByName {
  import filePermissions.* from "./filePermissions"
}

/// @violates everyPathIsJudged
/// @replace a.inside.select(isInside => not(isInside)) != []
/// @with not(a.inside[0])
module filePermissionsJudgesFirstPath {
  import filePermissions.* from "./filePermissions"
}
