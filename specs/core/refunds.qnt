/// Calls that run short of descriptors or processes after they are charged. Whoever started a use
/// can give it back, once, to each budget that paid. A user's own restriction keeps its charge.
module refunds {
  type Command =
    | Start
    | Charge(str)    // that call authorizes, for the first time or for a further target
    | GiveBack(str)
  type Outcome = Done | Allowed | Exhausted

  /// `paid` holds the calls that the budget stands charged for, and `kept` those that the user's
  /// restriction does.
  type World = { left: int, paid: Set[str], kept: Set[str] }

  var world: World
  /// The calls that were allowed and have not given up since.
  var acting: Set[str]
  var view: { left: int, kept: Set[str] }
  var last: { command: Command, outcome: Outcome }

  pure val USES = 1
  pure val CALLS = Set("a", "b")

  pure def attempt(w: World, c: Command): (World, Outcome) = match c {
    | Charge(call) =>
        if (w.paid.contains(call)) (w, Allowed)
        else if (w.left == 0) (w, Exhausted)
        else ({ left: w.left - 1, paid: w.paid.union(Set(call)), kept: w.kept.union(Set(call)) }, Allowed)
    | GiveBack(call) =>
        if (not(w.paid.contains(call))) (w, Done)
        else ({ ...w, left: w.left + 1, paid: w.paid.exclude(Set(call)) }, Done)
    | Start => (w, Done)
  }

  action init = all {
    world' = { left: USES, paid: Set(), kept: Set() },
    acting' = Set(),
    view' = { left: USES, kept: Set() },
    last' = { command: Start, outcome: Done },
  }

  action step = {
    nondet c = CALLS.map(call => Charge(call)).union(CALLS.map(call => GiveBack(call))).oneOf()
    val result = attempt(world, c)
    all {
      world' = result._1,
      acting' = match c {
        | Charge(call) => if (result._2 == Allowed) acting.union(Set(call)) else acting
        | GiveBack(call) => acting.exclude(Set(call))
        | Start => acting
      },
      view' = { left: result._1.left, kept: result._1.kept },
      last' = { command: c, outcome: result._2 },
    }
  }

  /// Giving back makes no use and loses none, so a call that goes on afterwards pays again.
  val usesAreConserved: bool = world.left + acting.size() == USES

  observation isSpentTwice = world.kept == CALLS
}
