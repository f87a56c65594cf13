/// @holds chargedJustWhenAllowed brokenHookFailsClosed
/// @bounds 10 hooks, 2 uses, 3 custom restrictions in any order
/// @z3 4
module hooksSmall {
  import hooks.* from "./hooks"
}

/// @violates chargedJustWhenAllowed
/// @replace { world: { ...w, owing: Set() }, outcome: Unapproved }
/// @with { world: { ...w, owing: Set(), charged: w.charged + if (throws(w, "record")) 1 else 0 }, outcome: Unapproved }
module hooksChargesWhenRecordThrows {
  import hooks.* from "./hooks"
}

/// @violates brokenHookFailsClosed
/// @replace (w.owing.intersect(w.broken) != Set())
/// @with (false)
module hooksIgnoresLateThrow {
  import hooks.* from "./hooks"
}
