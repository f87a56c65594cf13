/// The actions of `handles`, with few enough arguments to explore. Handles are numbered in order, and
/// a second run begins only in "open". Some arguments are ones that a guard must turn down.
/// @holds transitionConsumes oneLiveState onlyDeclaredTransitions refusalHasReason
/// @bounds 3 handles in 2 runs, 2 states, 3 transitions
/// @z3 4
module handlesSmall {
  import handles(
    HANDLES = 0.to(2), STATES = Set("open", "shut"), NAMES = Set("push", "pull"),
    DECLARED = Set(("open", "push", "open"), ("open", "push", "shut"), ("shut", "pull", "open"))
  ) as H from "./handles"

  pure val NEVER_MADE = 9

  val count = H::history.made.size()
  /// The next number, if there is room, and one that is taken.
  val numbers = Set(count, 0).filter(n => n <= 2)

  action init = H::init

  action step = any {
    all {
      count <= 1,
      { nondet made = numbers.oneOf()
        H::create(made, "open") },
    },
    all {
      count > 0,
      { nondet h = H::history.made.union(Set(NEVER_MADE)).oneOf()
        nondet name = Set("push", "pull").oneOf()
        any {
          H::begin(h, name),
          H::refuseBegin(h, name),
          H::abandon(h, name),
          { nondet target = Set("open", "shut").oneOf()
            nondet made = numbers.oneOf()
            any { H::move(h, name, made, target), H::finish(h, name, made, target), H::refuseMove(h, name, target) } },
        } },
    },
  }

  val transitionConsumes = H::transitionConsumes
  val oneLiveState = H::oneLiveState
  val onlyDeclaredTransitions = H::onlyDeclaredTransitions
  val refusalHasReason = H::refusalHasReason
  val allLaws = H::allLaws

  val isDone = H::last.outcome == H::Done
  observation hasTwoRuns = H::history.runs.map(x => x._2).size() == 2
  observation isMoved = match H::last.command { | Move(_) => isDone | _ => false }
  observation isPending = H::world.pending != Set()
  observation isFinished = match H::last.command { | Finish(_) => true | _ => false }
  observation isAbandoned = match H::last.command { | Fail(_) => true | _ => false }
  observation isMoveRefused = match H::last.command { | Move(_) => not(isDone) | _ => false }
  observation isBeginRefused = match H::last.command { | Begin(_) => not(isDone) | _ => false }
}

/// @violates oneLiveState
/// @replace created(consumed(w, h), made, target)
/// @with created(w, made, target)
module handlesKeepsOldHandle {
  import handlesSmall.*
}

/// A handle stays live while its transition is pending.
/// @violates transitionConsumes
/// @replace { ...consumed(w, h), pending:
/// @with { ...w, pending:
module handlesConsumesAfterAwait {
  import handlesSmall.*
}

/// @violates onlyDeclaredTransitions
/// @replace t._2 == name and t._3 == target
/// @with t._2 == name
module handlesTrustsTarget {
  import handlesSmall.*
}

/// A failed transition does not give its handle back.
/// @violates refusalHasReason
/// @replace { ...settled(w, h, name), live: w.live.union(Set(h)) }
/// @with settled(w, h, name)
module handlesLosesFailedHandle {
  import handlesSmall.*
}
