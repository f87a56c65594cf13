/// @holds errsTowardsRefusing
/// @bounds every row, for Linux, macOS and Windows
/// @z3 4
module pathRulesTable {
  import pathRules.* from "./pathRules"
}

/// @violates errsTowardsRefusing
/// @replace maybe: not(outside.contains(target))
/// @with maybe: unsure.contains(target)
module pathRulesClosesOnlyTheUnsure {
  import pathRules.* from "./pathRules"
}
