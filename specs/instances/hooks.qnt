/// @holds chargedJustWhenAllowed brokenHookFailsClosed
/// @bounds 10 hooks, 2 uses, 3 custom restrictions in any order
module hooksSmall {
  import hooks.* from "../hooks"
}
