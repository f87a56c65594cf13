/// @violates errsTowardsRefusing
/// @replace maybe: not(outside.contains(target))
/// @with maybe: unsure.contains(target)
module pathRulesClosesOnlyTheUnsure {
  import pathRules.* from "../pathRules"
}
