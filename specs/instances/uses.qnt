/// @holds oneCallIsOneUse refusalHasNoEffect refinesDefinition
/// @bounds 2 members, 2 budgets, up to 2 targets a call, 13 ways to call back
module usesSmall {
  import usesRefinement.* from "../refinements/uses"
}
