/// @violates oneLiveState
/// @replace pure val spent = mark(w, i, Spent)
/// @with pure val spent = mark(w, i, Live)
module typestateKeepsOldHandle {
  import typestate(MAX_HANDLES = 4, MAX_SNAPSHOTS = 0).* from "../typestate"
}

/// @violates oneLiveState
/// @replace answer({ ...mark(w, i, Busy), pending: w.pending.append(i) }, Pending)
/// @with answer({ ...mark(w, i, Live), pending: w.pending.append(i) }, Pending)
module typestateConsumesAfterAwait {
  import typestate(MAX_HANDLES = 4, MAX_SNAPSHOTS = 0).* from "../typestate"
}

/// @violates failureKeepsHandle
/// @replace else if (throws) answer(w, Threw)
/// @with else if (throws) answer(mark(w, i, Spent), Threw)
module typestateConsumesOnFailure {
  import typestate(MAX_HANDLES = 4, MAX_SNAPSHOTS = 0).* from "../typestate"
}

/// @violates onlyDeclaredTransitions
/// @replace (not(targets("running", "finish").contains(target)))
/// @with (false)
module typestateTrustsTarget {
  import typestate(MAX_HANDLES = 4, MAX_SNAPSHOTS = 0).* from "../typestate"
}

/// @violates revokedCompletesNothing
/// @replace else if (w.revoked) answer(mark(rest, i, Live), Revoked)
/// @with else if (false) answer(mark(rest, i, Live), Revoked)
module typestateIgnoresRevocation {
  import typestate(MAX_HANDLES = 4, MAX_SNAPSHOTS = 0).* from "../typestate"
}

/// @violates snapshotsAreIndependent
/// @replace copy(w, w.handles[i].data)
/// @with { world: w, data: w.handles[i].data }
module typestateSharesOnSave {
  import typestate(MAX_HANDLES = 3, MAX_SNAPSHOTS = 1).* from "../typestate"
}

/// @violates snapshotsAreIndependent
/// @replace pure val made = copy(w, data)
/// @with pure val made = if (w.snapshots.select(s => s.data == data) != []) { world: w, data: data } else copy(w, data)
module typestateSharesOnLoad {
  import typestate(MAX_HANDLES = 3, MAX_SNAPSHOTS = 1).* from "../typestate"
}

/// @violates refinesDefinition
/// @replace if (target == "") answer(mark(rest, i, Live), Threw)
/// @with if (target == "") answer(rest, Threw)
module typestateStaysBusy {
  import typestateRefinement(MAX_HANDLES = 4, MAX_SNAPSHOTS = 0).* from "../refinements/typestate"
}
