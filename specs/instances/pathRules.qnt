/// @holds errsTowardsRefusing
/// @bounds every row, for Linux, macOS and Windows
module pathRulesTable {
  import pathRules.* from "../pathRules"
}
