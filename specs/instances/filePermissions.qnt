/// @holds permissionFollowsEffect everyPathIsJudged
/// @bounds 28 operations, 8 flags, each set of permissions, each path inside or outside
module filePermissionsTable {
  import filePermissions.* from "../filePermissions"
}
