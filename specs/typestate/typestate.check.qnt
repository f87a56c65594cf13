/// `typestate` refines `handles`: each attempt changes the world as the definition says, and is refused
/// for its handle exactly when the definition refuses it. What the definition lacks is mapped like this:
///
/// - A transition that could start, but throws at once or has no usable capability, is a stutter.
/// - A pending transition whose capability has been revoked fails.
/// - Restoring or loading a snapshot creates a handle. Saving, data and revoking are left out.
module typestateRefinement {
  import handleTerms as H from "../laws/handles"
  // Without this export, Quint cannot flatten an instance of this module for Apalache.
  export H
  import typestate.* from "./typestate"
  export typestate.*

  pure def abstracted(w: World): H::World = {
    handles: w.handles.indices(),
    states: w.handles.indices().map(i => (i, w.handles[i].state)),
    live: w.handles.indices().filter(i => w.handles[i].status == Live),
    pending: w.pending.indices().map(k => (w.pending[k], "finish")),
  }

  pure def isStep(w: World, command: Command, outcome: Outcome, after: World): bool = {
    pure val a = abstracted(w)
    pure val made = a.handles.size()
    pure val b = abstracted(after)
    pure def gives(outcomes: Set[Outcome], later: H::World): bool = outcomes.contains(outcome) and b == later
    pure def mayStart(h: int, name: str): bool = a.live.contains(h) and H::offers(DECLARED, a, h, name)
    pure val isRefused = gives(Set(Forged, Consumed, NoSuchTransition), a)
    match command {
      | Call(c) =>
          if (not(mayStart(c.handle, c.name))) isRefused
          else if (c.throws or (c.name == "finish" and w.revoked)) gives(Set(Threw, Revoked), a)
          else if (c.name == "finish") gives(Set(Pending), H::begun(a, c.handle, c.name))
          else DECLARED.exists(t =>
            H::reaches(DECLARED, a, c.handle, c.name, t._3) and gives(Set(Done), H::moved(a, c.handle, made, t._3)))
      | CallWithWrongCap(h) => if (mayStart(h, "finish")) gives(Set(Lacking), a) else isRefused
      | Settle(target) => a.pending.exists(x =>
          if (H::reaches(DECLARED, a, x._1, x._2, target) and not(w.revoked)) gives(Set(Done), H::finished(a, x._1, x._2, made, target))
          else gives(Set(Threw, NoSuchTransition, Revoked), H::failed(a, x._1, x._2)))
      | Restore(h) => if (a.live.contains(h)) gives(Set(Done), H::created(a, made, w.handles[h].state)) else isRefused
      | Load(k) => gives(Set(Done), H::created(a, made, w.snapshots[k].state))
      | _ => b == a
    }
  }

  val refinesDefinition: bool =
    abstracted(FIRST) == H::created(H::NOTHING, 0, "idle") and isStep(last.before, last.command, last.outcome, world)
}

/// @holds oneLiveState onlyDeclaredTransitions failureKeepsHandle revokedCompletesNothing refinesDefinition
/// @bounds 4 handles, stale, pending and restored
/// @scenarios
module typestateSmall {
  import typestateRefinement(MAX_HANDLES = 4, MAX_SNAPSHOTS = 0).*

  run twoAtOnceTest =
    init.then(attempt(Call({ handle: 0, name: "start", throws: false })))
      .then(attempt(Call({ handle: 1, name: "finish", throws: false })))
      .then(attempt(Call({ handle: 1, name: "finish", throws: false })))
      .expect(last.outcome == Consumed)
      .then(attempt(Settle("passed")))
      .expect(last.outcome == Done)
}

/// @holds oneLiveState snapshotsAreIndependent refinesDefinition
/// @bounds 3 handles and 1 snapshot, whose data is changed
module typestateSnapshots {
  import typestateRefinement(MAX_HANDLES = 3, MAX_SNAPSHOTS = 1).*
}

/// @violates oneLiveState
/// @replace pure val spent = mark(w, i, Spent)
/// @with pure val spent = mark(w, i, Live)
module typestateKeepsOldHandle {
  import typestate(MAX_HANDLES = 4, MAX_SNAPSHOTS = 0).* from "./typestate"
}

/// @violates oneLiveState
/// @replace answer({ ...mark(w, i, Busy), pending: w.pending.append(i) }, Pending)
/// @with answer({ ...mark(w, i, Live), pending: w.pending.append(i) }, Pending)
module typestateConsumesAfterAwait {
  import typestate(MAX_HANDLES = 4, MAX_SNAPSHOTS = 0).* from "./typestate"
}

/// @violates failureKeepsHandle
/// @replace else if (throws) answer(w, Threw)
/// @with else if (throws) answer(mark(w, i, Spent), Threw)
module typestateConsumesOnFailure {
  import typestate(MAX_HANDLES = 4, MAX_SNAPSHOTS = 0).* from "./typestate"
}

/// @violates onlyDeclaredTransitions
/// @replace (not(targets("running", "finish").contains(target)))
/// @with (false)
module typestateTrustsTarget {
  import typestate(MAX_HANDLES = 4, MAX_SNAPSHOTS = 0).* from "./typestate"
}

/// @violates revokedCompletesNothing
/// @replace else if (w.revoked) answer(mark(rest, i, Live), Revoked)
/// @with else if (false) answer(mark(rest, i, Live), Revoked)
module typestateIgnoresRevocation {
  import typestate(MAX_HANDLES = 4, MAX_SNAPSHOTS = 0).* from "./typestate"
}

/// @violates snapshotsAreIndependent
/// @replace copy(w, w.handles[i].data)
/// @with { world: w, data: w.handles[i].data }
module typestateSharesOnSave {
  import typestate(MAX_HANDLES = 3, MAX_SNAPSHOTS = 1).* from "./typestate"
}

/// @violates snapshotsAreIndependent
/// @replace pure val made = copy(w, data)
/// @with pure val made = if (w.snapshots.select(s => s.data == data) != []) { world: w, data: data } else copy(w, data)
module typestateSharesOnLoad {
  import typestate(MAX_HANDLES = 3, MAX_SNAPSHOTS = 1).* from "./typestate"
}

/// @violates refinesDefinition
/// @replace if (target == "") answer(mark(rest, i, Live), Threw)
/// @with if (target == "") answer(rest, Threw)
module typestateStaysBusy {
  import typestateRefinement(MAX_HANDLES = 4, MAX_SNAPSHOTS = 0).*
}
