/// @holds oneCallIsOneUse refusalHasNoEffect
/// @bounds 2 members, 2 budgets, up to 2 targets a call, 13 ways to call back
module usesSmall {
  import uses.* from "../uses"
}
