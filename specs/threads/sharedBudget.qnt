/// A budget that two threads spend. A use is set aside first, and then kept or given back, so the
/// last one may yet return. A thread waits a while for that, but once only, and never for itself.
module sharedBudget {
  type Command =
    | Start
    | Hold           // the worker sets a use aside, and stays in the call
    | Release(bool)  // it keeps that use, or gives it back
    | Use
    | UseWithin      // a use from inside another use of this thread, which is then given back
  type Outcome = Done | Allowed | Exhausted | ExhaustedAfterWaiting

  /// `handed` says when the worker got the budget: "idle", "again" (as the second worker to get it)
  /// or "midUse" (while this thread had a use set aside, which it then gave back).
  type World = { handed: str, left: int, isHeld: bool, hasWaited: bool, spent: int }

  var world: World
  var last: { command: Command, outcome: Outcome }

  pure val USES = 2

  pure def refuse(w: World): (World, Outcome) =
    if (w.isHeld and not(w.hasWaited)) ({ ...w, hasWaited: true }, ExhaustedAfterWaiting) else (w, Exhausted)

  pure def attempt(w: World, c: Command): (World, Outcome) = match c {
    | Hold => if (w.left == 0) (w, Exhausted) else ({ ...w, left: w.left - 1, isHeld: true }, Done)
    | Release(keep) => {
        pure val settled = { ...w, isHeld: false, hasWaited: false }
        if (keep) ({ ...settled, spent: w.spent + 1 }, Done) else ({ ...settled, left: w.left + 1 }, Done)
      }
    | Use => if (w.left == 0) refuse(w) else ({ ...w, left: w.left - 1, spent: w.spent + 1 }, Allowed)
    | UseWithin => (w, Exhausted)
    | Start => (w, Done)
  }

  pure def commands(w: World): Set[Command] =
    if (w.isHeld and w.left == 0) Set(Use, Release(false), Release(true))
    else if (w.isHeld) Set(Use, Release(false))
    else if (w.left == 1) Set(Hold, UseWithin)
    else if (w.left == 0) Set(Hold, Use)
    else Set(Hold)

  action init = {
    nondet handed = Set("idle", "again", "midUse").oneOf()
    all {
      world' = { handed: handed, left: USES, isHeld: false, hasWaited: false, spent: 0 },
      last' = { command: Start, outcome: Done },
    }
  }

  action step = {
    nondet c = commands(world).oneOf()
    val result = attempt(world, c)
    all { world' = result._1, last' = { command: c, outcome: result._2 } }
  }

  val neverOverspent: bool = world.spent + (if (world.isHeld) 1 else 0) <= USES

  observation waits = last.outcome == ExhaustedAfterWaiting
}
