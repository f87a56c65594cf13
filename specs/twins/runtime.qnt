/// @violates noAmplification
/// @replace pure val above = caps[parent].members
/// @with pure val above = caps[parent].members.foldl([], (ms, m) => ms.append({ ...m, gates: Set() }))
module runtimeForgetsParentGates {
  import runtimeTerms.* from "../runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(REVOCABLE), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "../runtime"
}

/// @violates noAmplification
/// @replace | With(other) => above.concat(caps[other].members)
/// @with | With(other) => above.concat(caps[other].members) | Expiring(_) => each(m => { ...m, gates: m.gates.filter(g => not(isExpiring(caps[g]))).union(Set(caps.length())) })
module runtimeRenewsLifetime {
  import runtimeTerms.* from "../runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(Expiring(1), Expiring(2)), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "../runtime"
}

/// @violates endingIsFinal refusalHasReason
/// @replace done(w, w.caps.update(Set(i), c => { ...c, left: 0 }))
/// @with done(w, w.caps.update(Set(i, w.caps[i].parent), c => { ...c, left: 0 }))
module runtimeRevokesParent {
  import runtimeTerms.* from "../runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(REVOCABLE), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "../runtime"
}

/// @violates endingCloses
/// @replace if (closing(caps, gates) == Done)
/// @with if (true)
module runtimeLeavesOpen {
  import runtimeTerms.* from "../runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 2, WRAPPERS = Set(REVOCABLE), REQUESTS = Set(READ_A),
    CONCERNS = Set("open"), MAX_DROPPED = 1
  ).* from "../runtime"
}

/// @violates refusalHasNoEffect
/// @replace pure val payers = if (outcome == Allowed) gates else Set()
/// @with pure val payers = gates
module runtimeChargesRefusals {
  import runtimeTerms.* from "../runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(Limited(1), OnlyTarget("b")), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "../runtime"
}

/// @violates usesAreCounted
/// @replace if (outcome == Allowed) gates else Set()
/// @with if (outcome == Allowed) gates.intersect(Set(cap)) else Set()
module runtimeChargesOnlyItself {
  import runtimeTerms.* from "../runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(Limited(1), ReadOnly), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "../runtime"
}

/// @violates usesAreCounted
/// @replace if (c.log.length() < capacity) { ...c, log: c.log.append(entry) }
/// @with if (entry.outcome != Allowed) c else if (c.log.length() < capacity) { ...c, log: c.log.append(entry) }
module runtimeLogsOnlyAllowed {
  import runtimeTerms.* from "../runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(Logged(1), OnlyTarget("b")), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "../runtime"
}

/// @violates approversAreDistinct
/// @replace if (distinct(c.approvals).contains(approver)) c
/// @with if (false) c
module runtimeCountsApproverTwice {
  import runtimeTerms.* from "../runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 2, WRAPPERS = Set(Approval({ of: 2, need: 2 })), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "../runtime"
}

/// @violates endingIsFinal endingCloses noLaundering
/// @replace | Revocable(_) => if (c.left == 0) Revoked else Allowed
/// @with | Revocable(_) => Allowed
module runtimeIgnoresRevocation {
  import runtimeTerms.* from "../runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 2, WRAPPERS = Set(REVOCABLE), REQUESTS = Set(READ_A),
    CONCERNS = Set("open"), MAX_DROPPED = 1
  ).* from "../runtime"
}

/// @violates refusalHasNoEffect refinesDefinition
/// @replace pure val gates = if (outcome == Allowed) serving[0].gates else gatesOf(members)
/// @with pure val gates = gatesOf(members)
module runtimeChargesEveryMember {
  import runtimeTerms.* from "../runtime"
  import runtimeRefinement(
    SETUP = [on(0, Limited(1)), on(0, Limited(1)), on(1, With(2))], MAX_CAPS = 4, WRAPPERS = Set(),
    REQUESTS = Set(READ_A), CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "../refinements/runtime"
}
