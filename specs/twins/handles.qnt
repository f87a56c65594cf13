/// @violates oneLiveState
/// @replace created(consumed(w, h), made, target)
/// @with created(w, made, target)
module handlesKeepsOldHandle {
  import handlesSmall.* from "../instances/handles"
}

/// A handle stays live while its transition is pending.
/// @violates transitionConsumes
/// @replace { ...consumed(w, h), pending:
/// @with { ...w, pending:
module handlesConsumesAfterAwait {
  import handlesSmall.* from "../instances/handles"
}

/// @violates onlyDeclaredTransitions
/// @replace t._2 == name and t._3 == target
/// @with t._2 == name
module handlesTrustsTarget {
  import handlesSmall.* from "../instances/handles"
}

/// A failed transition does not give its handle back.
/// @violates refusalHasReason
/// @replace { ...settled(w, h, name), live: w.live.union(Set(h)) }
/// @with settled(w, h, name)
module handlesLosesFailedHandle {
  import handlesSmall.* from "../instances/handles"
}
