/// A sealed root goes on granting.
/// @violates noForgery
/// @replace { ...w, isSealed: true }
/// @with w
module lawsSealsNothing {
  import lawsSmall.* from "../instances/laws"
}

/// A derived capability leaves its parent's restrictions behind.
/// @violates noAmplification
/// @replace tuples(source.keys(), w.behind)
/// @with tuples(source.keys(), w.behind.filter(_ => false))
module lawsShedsRestrictions {
  import lawsSmall.* from "../instances/laws"
}

/// A part of a combined capability may serve what another part holds.
/// @violates noLaundering
/// @replace w.holds.contains((c, p, q)) and
/// @with w.parts.contains((c, p)) and partsOf(w, c).exists(other => w.holds.contains((c, other, q))) and
module lawsPoolsParts {
  import lawsSmall.* from "../instances/laws"
}

/// Ending a capability ends its parent and siblings.
/// @violates refusalHasReason
/// @replace restrictionsOn(w, c, p).forall(r => not(objects(w, r)))
/// @with w.caps.forall(r => not(objects(w, r)))
module lawsEndsEverything {
  import lawsSmall.* from "../instances/laws"
}

/// @violates endingIsFinal
/// @replace w.ended.contains(r) or w.unapproved.contains(r)
/// @with w.unapproved.contains(r)
module lawsIgnoresEnding {
  import lawsSmall.* from "../instances/laws"
}

/// @violates endingCloses
/// @replace w.open.filter(u => not(w.closers.contains(r) and w.passed.contains((u, r))))
/// @with w.open
module lawsLeavesOpen {
  import lawsSmall.* from "../instances/laws"
}

/// @violates refusalHasNoEffect
/// @replace become(world),
/// @with become({ ...world, left: world.left.keys().mapBy(r => 0) }),
module lawsChargesRefusals {
  import lawsSmall.* from "../instances/laws"
}
