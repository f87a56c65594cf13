/// Laws 1 to 5, for any number of capabilities, parts, permissions, targets and uses.
///
/// Each step changes the world of `capabilities.qnt`, and writes down what was asked for. The laws
/// speak of that history, and never call the functions that decide.
module laws {
  import capabilities.* from "./capabilities"

  const CAPS: Set[Cap]
  const PARTS: Set[Part]
  const USES: Set[Use]
  const REQUESTS: Set[Request]
  /// The sizes that a budget may have.
  const SIZES: Set[int]

  type History = {
    wasSealed: bool,
    made: Set[Cap],
    // Those that the root made before it was sealed.
    grants: Set[Cap],
    // A child and its parent.
    parents: Set[(Cap, Cap)],
    // What was left out in making a capability.
    dropped: Set[(Cap, Request)],
    // A part's line is the capabilities that it came through, from a grant down to its own.
    lines: Set[(Cap, Part, Cap)],
    restrictions: Set[(Cap, Restriction)],
    endings: Set[Cap],
    approvals: Set[Cap],
    // How many uses have been allowed through each capability, and the line of each use.
    count: Cap -> int,
    uses: Set[Use],
    through: Set[(Use, Cap)],
  }

  type Command =
    | Start
    | Grant(Set[Request])
    | Seal
    | Narrow({ parent: Cap, requests: Set[Request] })
    | Restrict({ parent: Cap, restriction: Restriction })
    | Combine({ first: Cap, second: Cap })
    | End(Cap)
    | Approve(Cap)
    | Attempt({ cap: Cap, request: Request })
  type Outcome = Done | Allowed | Refused

  var world: World
  var history: History
  /// What an owner can see of the world, which the replay compares with the code.
  var shown: { left: Cap -> int, open: Set[Use] }
  /// The latest step, and how things stood before it. For an allowed use, `part` served it.
  var last: { command: Command, outcome: Outcome, part: Part, world: World, history: History }

  pure val BLANK: History = {
    wasSealed: false, made: Set(), grants: Set(), parents: Set(), dropped: Set(), lines: Set(),
    restrictions: Set(), endings: Set(), approvals: Set(), count: Map(), uses: Set(), through: Set(),
  }

  pure def lineOf(h: History, c: Cap, p: Part): Set[Cap] = h.made.filter(d => h.lines.contains((c, p, d)))
  pure def hasPart(h: History, c: Cap, p: Part): bool = h.lines.contains((c, p, c))
  pure def born(h: History, made: Cap): History = { ...h, made: h.made.union(Set(made)), count: h.count.put(made, 0) }

  pure def descended(h: History, made: Cap, parent: Cap, source: Part -> Part): History = {
    ...born(h, made),
    parents: h.parents.union(Set((made, parent))),
    lines: h.lines.union(source.keys().map(p => (made, p, made))).union(
      tuples(source.keys(), h.lines)
        .filter(x => x._2._1 == parent and x._2._2 == source.get(x._1))
        .map(x => (made, x._1, x._2._3))),
  }

  pure def ownParts(h: History, c: Cap): Part -> Part = PARTS.filter(p => hasPart(h, c, p)).mapBy(p => p)
  pure def without(made: Cap, requests: Set[Request]): Set[(Cap, Request)] = REQUESTS.exclude(requests).map(q => (made, q))

  action become(w: World): bool = all { world' = w, shown' = { left: w.left, open: w.open } }

  action note(command: Command, outcome: Outcome, part: Part, h: History): bool = all {
    history' = h,
    last' = { command: command, outcome: outcome, part: part, world: world, history: history },
  }

  action init = all {
    become(NOTHING),
    history' = BLANK,
    last' = { command: Start, outcome: Done, part: 0, world: NOTHING, history: BLANK },
  }

  action grant(made: Cap, requests: Set[Request]): bool = all {
    not(world.caps.contains(made)),
    not(world.isSealed),
    become(granted(world, made, requests)),
    note(Grant(requests), Done, 0, {
      ...born(history, made),
      grants: if (history.wasSealed) history.grants else history.grants.union(Set(made)),
      dropped: history.dropped.union(without(made, requests)),
      lines: history.lines.union(Set((made, 0, made))),
    }),
  }

  action seal = all {
    become(sealed(world)),
    note(Seal, Done, 0, { ...history, wasSealed: true }),
  }

  action narrow(made: Cap, parent: Cap, requests: Set[Request]): bool = all {
    not(world.caps.contains(made)),
    world.caps.contains(parent),
    become(narrowed(world, made, parent, requests)),
    note(Narrow({ parent: parent, requests: requests }), Done, 0, {
      ...descended(history, made, parent, ownParts(history, parent)),
      dropped: history.dropped.union(without(made, requests)),
    }),
  }

  action restrict(made: Cap, parent: Cap, restriction: Restriction): bool = all {
    not(world.caps.contains(made)),
    world.caps.contains(parent),
    become(restricted(world, made, parent, restriction)),
    note(Restrict({ parent: parent, restriction: restriction }), Done, 0, {
      ...descended(history, made, parent, ownParts(history, parent)),
      restrictions: history.restrictions.union(Set((made, restriction))),
    }),
  }

  action combine(made: Cap, first: Cap, second: Cap, source: Part -> Part): bool = all {
    not(world.caps.contains(made)),
    world.caps.contains(first),
    world.caps.contains(second),
    source.keys().forall(p => not(world.parts.contains((first, p)))),
    source.keys().forall(p => world.parts.contains((second, source.get(p)))),
    partsOf(world, second).forall(old => source.keys().exists(p => source.get(p) == old)),
    become(combined(world, made, first, second, source)),
    note(Combine({ first: first, second: second }), Done, 0,
      descended(descended(history, made, first, ownParts(history, first)), made, second, source)),
  }

  action end(r: Cap): bool = all {
    world.switches.contains(r),
    become(ended(world, r)),
    note(End(r), Done, 0, { ...history, endings: history.endings.union(Set(r)) }),
  }

  action approve(r: Cap): bool = all {
    world.unapproved.contains(r),
    become(approved(world, r)),
    note(Approve(r), Done, 0, { ...history, approvals: history.approvals.union(Set(r)) }),
  }

  action allow(u: Use, c: Cap, p: Part, q: Request): bool = all {
    not(history.uses.contains(u)),
    serves(world, c, p, q),
    become(used(world, u, c, p)),
    note(Attempt({ cap: c, request: q }), Allowed, p, {
      ...history,
      count: history.count.keys().mapBy(d => history.count.get(d) + if (history.lines.contains((c, p, d))) 1 else 0),
      uses: history.uses.union(Set(u)),
      through: history.through.union(lineOf(history, c, p).map(d => (u, d))),
    }),
  }

  /// `c` need not have been made: that is an imitation.
  action refuse(c: Cap, q: Request): bool = all {
    not(allows(world, c, q)),
    become(world),
    note(Attempt({ cap: c, request: q }), Refused, 0, history),
  }

  pure val RESTRICTIONS: Set[Restriction] =
    Set(Switch({ keepOpen: false }), Switch({ keepOpen: true }), Approval).union(SIZES.map(uses => Budget(uses)))

  action step = {
    nondet c = CAPS.oneOf()
    any {
      seal,
      end(c),
      approve(c),
      { nondet requests = REQUESTS.powerset().oneOf()
        grant(c, requests) },
      { nondet parent = CAPS.oneOf()
        nondet requests = REQUESTS.powerset().oneOf()
        narrow(c, parent, requests) },
      { nondet parent = CAPS.oneOf()
        nondet restriction = RESTRICTIONS.oneOf()
        restrict(c, parent, restriction) },
      { nondet first = CAPS.oneOf()
        nondet second = CAPS.oneOf()
        nondet places = PARTS.powerset().oneOf()
        nondet source = places.setOfMaps(PARTS).oneOf()
        combine(c, first, second, source) },
      { nondet u = USES.oneOf()
        nondet p = PARTS.oneOf()
        nondet q = REQUESTS.oneOf()
        allow(u, c, p, q) },
      { nondet q = REQUESTS.oneOf()
        refuse(c, q) },
    }
  }

  // The terms of the laws.

  pure def isSpent(h: History, d: Cap): bool = SIZES.exists(n => h.restrictions.contains((d, Budget(n))) and h.count.get(d) >= n)

  /// Whether anything that was done to `d` itself stands against the request.
  pure def standsAgainst(h: History, d: Cap, q: Request): bool = or {
    h.dropped.contains((d, q)),
    h.endings.contains(d),
    h.restrictions.contains((d, Approval)) and not(h.approvals.contains(d)),
    isSpent(h, d),
  }

  /// Whether a part of `c` has a line on which nothing stands against the request.
  pure def isClear(h: History, c: Cap, p: Part, q: Request): bool =
    hasPart(h, c, p) and lineOf(h, c, p).forall(d => not(standsAgainst(h, d, q)))

  pure def someParentIsClear(h: History, c: Cap, q: Request): bool =
    h.parents.exists(x => x._1 == c and PARTS.exists(p => isClear(h, x._2, p, q)))

  def ofAttempt(outcome: Outcome, claim: (Cap, Request) => bool): bool = match last.command {
    | Attempt(a) => last.outcome == outcome implies claim(a.cap, a.request)
    | _ => true
  }

  /// Law 1. Every capability has a part, and every part descends from a grant of the unsealed root.
  val noForgery: bool = and {
    world.caps.forall(c => PARTS.exists(p => hasPart(history, c, p))),
    world.parts.forall(x => history.grants.exists(g => history.lines.contains((x._1, x._2, g)))),
    ofAttempt(Allowed, (c, _) => history.made.contains(c)),
  }

  /// Law 2. What a derived capability allows, a parent allowed at that moment.
  val noAmplification: bool =
    ofAttempt(Allowed, (c, q) => history.grants.contains(c) or someParentIsClear(last.history, c, q))

  /// Law 3. No derivation sheds anything that stood against a use, and no budget is passed.
  val noLaundering: bool = and {
    ofAttempt(Allowed, (c, q) => isClear(last.history, c, last.part, q)),
    tuples(history.made, SIZES).forall(x =>
      history.restrictions.contains((x._1, Budget(x._2))) implies history.count.get(x._1) <= x._2 or history.count.get(x._1) == 0),
  }

  /// Law 3, the other way, and law 4's "no parent or sibling". A capability refuses only for a reason
  /// of its own, or because no parent would allow it. So `combine` allows all that some part does.
  val refusalHasReason: bool = ofAttempt(Refused, (c, q) =>
    history.made.contains(c) implies standsAgainst(history, c, q) or
      not(history.grants.contains(c) or someParentIsClear(history, c, q)))

  /// Law 4. Nothing is allowed through what has ended, ever again.
  val endingIsFinal: bool = and {
    last.history.endings.subseteq(history.endings),
    ofAttempt(Allowed, (c, _) => lineOf(history, c, last.part).forall(d => not(history.endings.contains(d)))),
  }

  /// Law 4. A use is open until something that it came through ends, and no longer.
  val endingCloses: bool = world.open == history.uses.filter(u => history.endings.forall(d =>
    not(history.through.contains((u, d)) and history.restrictions.contains((d, Switch({ keepOpen: false }))))))

  /// Law 5. A refusal changes nothing, and each budget is charged for the allowed uses alone.
  val refusalHasNoEffect: bool = and {
    last.outcome == Refused implies world == last.world,
    tuples(history.made, SIZES).forall(x => history.restrictions.contains((x._1, Budget(x._2))) implies
      world.left.keys().contains(x._1) and world.left.get(x._1) == x._2 - history.count.get(x._1)),
  }

  // What induction needs besides: the world is a summary of the history.

  assume partsStartAtZero = PARTS.contains(0)

  def has(d: Cap, r: Restriction): bool = history.restrictions.contains((d, r))

  val isWellFormed: bool = and {
    history.count.keys() == history.made,
    history.grants.subseteq(history.made),
    history.parents.forall(x => history.made.contains(x._1) and history.made.contains(x._2) and not(history.grants.contains(x._1))),
    history.dropped.forall(x => history.made.contains(x._1)),
    history.lines.forall(x => history.made.contains(x._1) and PARTS.contains(x._2) and history.made.contains(x._3) and hasPart(history, x._1, x._2)),
    history.restrictions.forall(x => history.made.contains(x._1) and RESTRICTIONS.contains(x._2)),
    history.restrictions.forall(x => history.restrictions.forall(y => x._1 == y._1 implies x._2 == y._2)),
    history.endings.forall(d => has(d, Switch({ keepOpen: false })) or has(d, Switch({ keepOpen: true }))),
    history.approvals.forall(d => has(d, Approval)),
    history.through.forall(x => history.uses.contains(x._1) and history.made.contains(x._2)),
    ofAttempt(Allowed, (_, q) => REQUESTS.contains(q)) and ofAttempt(Refused, (_, q) => REQUESTS.contains(q)),
  }

  pure def extends(h: History, c: Cap, p: Part, parent: Cap, old: Part): bool =
    hasPart(h, c, p) and hasPart(h, parent, old) and
      h.made.forall(d => h.lines.contains((c, p, d)) iff (d == c or h.lines.contains((parent, old, d))))

  /// A derived capability's lines are its parents' lines, each one longer. A grant's has only itself.
  val linesFollowParents: bool = and {
    history.lines.forall(x => history.grants.contains(x._1) implies x._3 == x._1),
    history.grants.forall(g => hasPart(history, g, 0)),
    world.parts.forall(x => history.grants.contains(x._1) or
      history.parents.exists(y => y._1 == x._1 and PARTS.exists(old => extends(history, x._1, x._2, y._2, old)))),
    history.parents.forall(y => PARTS.forall(old => hasPart(history, y._2, old) implies
      PARTS.exists(p => extends(history, y._1, p, y._2, old)))),
  }

  pure def isRestriction(h: History, d: Cap): bool = h.restrictions.exists(x => x._1 == d)

  val worldSumsUpHistory: bool = and {
    world.isSealed == history.wasSealed,
    world.caps == history.made,
    world.parts == tuples(history.made, PARTS).filter(x => hasPart(history, x._1, x._2)),
    world.holds == tuples(history.made, PARTS, REQUESTS).filter(x =>
      hasPart(history, x._1, x._2) and lineOf(history, x._1, x._2).forall(d => not(history.dropped.contains((d, x._3))))),
    world.behind == history.lines.filter(x => isRestriction(history, x._3)),
    world.closers == history.made.filter(d => has(d, Switch({ keepOpen: false }))),
    world.switches == history.made.filter(d => has(d, Switch({ keepOpen: false })) or has(d, Switch({ keepOpen: true }))),
    world.ended == history.endings,
    world.unapproved == history.made.filter(d => has(d, Approval)).exclude(history.approvals),
    world.left.keys() == history.made.filter(d => SIZES.exists(n => has(d, Budget(n)))),
    world.passed == history.through.filter(x => isRestriction(history, x._2)),
  }

  val allLaws: bool = and {
    isWellFormed, linesFollowParents, worldSumsUpHistory,
    noForgery, noAmplification, noLaundering, refusalHasReason, endingIsFinal, endingCloses, refusalHasNoEffect,
  }
}
