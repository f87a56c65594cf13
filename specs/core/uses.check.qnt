/// `uses` refines `capabilities`: each attempt changes the world as the definition says, and is allowed
/// exactly when the definition allows it. What the definition lacks is mapped like this:
///
/// - A call is one use. Each target is judged by the definition, all must be allowed, and each
///   restriction that any of them passes is charged once.
/// - For its later targets, a call has its own charges back, and does not see the end of a `keepOpen`
///   switch that it has passed. Beginning the next call forgets it.
/// - What a hook does is a step of its own, before or after the use.
/// - A hook that fails takes its part out of the choice, or refuses the call. So does a sink that revokes.
/// - Questions, listeners and lending change nothing.
module usesRefinement {
  import capabilities as C from "../laws/capabilities"
  import uses.* from "./uses"
  export uses.*

  pure val CALL = 0
  pure val TOP = 7
  pure val BUDGETS = Map("A" -> 2, "S" -> TOP)
  pure val SWITCHES = Map("A" -> 3, "B" -> 5)
  pure val PASSED = Map("A" -> Set(2, 3), "B" -> Set(5), "S" -> Set(TOP))
  pure val PART_A = 0
  pure val PART_B = 1
  pure val BOTH = Set(PART_A, PART_B)
  pure def reading(target: str): C::Request = ("fs.read", target)

  /// The spec's one capability, as the definition derives it.
  pure val BUILT: C::World = C::NOTHING
    .C::granted(0, Set("a", "b", "c").map(t => reading(t)))
    .C::narrowed(1, 0, Set(reading("a")))
    .C::restricted(2, 1, C::Budget(2))
    .C::restricted(3, 2, C::Switch({ keepOpen: false }))
    .C::narrowed(4, 0, Set(reading("a"), reading("b")))
    .C::restricted(5, 4, C::Switch({ keepOpen: true }))
    .C::combined(6, 3, 5, Map(PART_B -> 0))
    .C::restricted(TOP, 6, C::Budget(3))

  pure def abstracted(w: World): C::World = {
    ...BUILT,
    left: BUDGETS.keys().map(b => (BUDGETS.get(b), w.left.get(b))).setToMap(),
    ended: w.revoked.map(m => SWITCHES.get(m)),
    open: if (w.served == Set() or viewOf(w).ended) Set() else Set(CALL),
    passed: w.served.map(name => PASSED.get(name)).flatten().map(r => (CALL, r)),
  }

  pure def seen(a: C::World): C::World = {
    ...a,
    left: a.left.keys().mapBy(r => a.left.get(r) + if (a.passed.contains((CALL, r))) 1 else 0),
    ended: a.ended.filter(r => a.closers.contains(r) or not(a.passed.contains((CALL, r)))),
  }

  type Expected = { world: C::World, isRefused: bool }
  pure def accepted(a: C::World): Expected = { world: a, isRefused: false }
  pure def refused(a: C::World): Expected = { world: a, isRefused: true }

  pure def serving(a: C::World, target: str): Set[int] = BOTH.filter(p => C::serves(seen(a), TOP, p, reading(target)))

  pure def called(a: C::World, targets: List[str], usable: Set[int]): Expected =
    if (targets.indices().exists(i => serving(a, targets[i]).intersect(usable) == Set())) refused(a)
    else {
      pure val after = targets.foldl(a, (v, target) => {
        pure val part = if (serving(a, target).intersect(usable).contains(PART_A)) PART_A else PART_B
        pure val once = C::used(v, CALL, TOP, part)
        { ...once, left: v.left.keys().mapBy(r => if (v.passed.contains((CALL, r))) v.left.get(r) else once.left.get(r)) }
      })
      // A call that has been closed stays closed.
      accepted(a.ended.fold(after, (v, r) => C::ended(v, r)))
    }

  /// A hook's own use, which is over at once.
  pure def hookUses(a: C::World, c: int, part: int): C::World =
    if (C::serves(a, c, part, reading("a"))) { ...a, left: C::used(a, CALL, c, part).left } else a

  pure def interfered(a: C::World, what: str): Expected =
    if (what == "scopeRevokes") called(C::ended(a, SWITCHES.get("A")), ["a"], BOTH)
    else if (what == "scopeSpends") called(hookUses(a, BUDGETS.get("A"), 0), ["a"], BOTH)
    else if (what == "reserveSpends") called(hookUses(a, TOP, PART_B), ["a"], BOTH)
    else if (Set("scopeThrows", "scopeIsVague", "losesLastUse").contains(what)) called(a, ["a"], Set(PART_B))
    else if (what == "sinkSpends") accepted(hookUses(called(a, ["a"], BOTH).world, TOP, PART_B))
    else if (what == "sinkUsesLog") called(a, ["a"], BOTH)
    else if (what == "sinkRevokes") refused(C::ended(a, SWITCHES.get("A")))
    else refused(a)

  pure def expected(a: C::World, command: Command): Expected = match command {
    | Begin => accepted({ ...a, open: Set(), passed: Set() })
    | Authorize(targets) => called(a, targets, BOTH)
    | AuthorizeUnscoped => called(a, [""], BOTH)
    | Require(permission) => { world: a, isRefused: not(Set("a", "b").exists(t => C::allows(seen(a), TOP, (permission, t)))) }
    | AllowsTogether(targets) =>
        { world: a, isRefused: not(BOTH.exists(p => targets.indices().forall(i => serving(a, targets[i]).contains(p)))) }
    | Revoke(member) => accepted(C::ended(a, SWITCHES.get(member)))
    | Interfere(what) => interfered(a, what)
    | Lend(_) => refused(a)
    | LendImitation => refused(a)
    | _ => accepted(a)
  }

  val refinesDefinition: bool = and {
    abstracted(FIRST) == BUILT,
    expected(abstracted(last.before), last.command) ==
      { world: abstracted(world), isRefused: not(Set(Done, Allowed).contains(last.outcome.verdict)) },
  }
}

/// @holds oneCallIsOneUse refusalHasNoEffect refinesDefinition
/// @bounds 2 members, 2 budgets, up to 2 targets a call, 13 ways to call back
/// @z3 4
module usesSmall {
  import usesRefinement.*
}

/// @violates oneCallIsOneUse
/// @replace pure val charged = payers.exclude(w.served)
/// @with pure val charged = payers
module usesChargesEachTarget {
  import uses.* from "./uses"
}

/// @violates refusalHasNoEffect
/// @replace else answer(w, refusal(w, refused[0]), ["written"])
/// @with else answer(spend(w, Set("S")), refusal(w, refused[0]), ["written"])
module usesChargesBeforeRefusing {
  import uses.* from "./uses"
}

/// @violates oneCallIsOneUse
/// @replace served: w.served.union(payers) }
/// @with served: w.served }
module usesForgetsWhoServed {
  import uses.* from "./uses"
}

/// @violates refinesDefinition
/// @replace usable.contains("A") and serves(w, "A", t)
/// @with not(serves(w, "B", t))
module usesChargesLastMember {
  import usesRefinement.*
}
