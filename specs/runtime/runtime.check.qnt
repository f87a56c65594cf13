/// `runtime` refines `capabilities`: each attempt changes the world as the definition says, and is
/// allowed exactly when the definition allows it. What the definition lacks is mapped like this:
///
/// - A log narrows to everything. Its entries are left out, and toggling its sink is a stutter.
/// - A sink that throws refuses a use that the definition allows, and that is a stutter too.
/// - A lifetime is a switch. A tick ends each lifetime that runs out, and one of 0 is ended at once.
/// - An approval is a stutter, except the one that completes the quorum.
/// - A use that leaves nothing open, or that has been closed, is forgotten.
module runtimeRefinement {
  import capabilities as C from "../laws/capabilities"
  // Without this export, Quint cannot flatten an instance of this module for Apalache.
  export C
  import runtimeTerms.* from "./runtime"
  import runtime.* from "./runtime"
  export runtime.*

  pure val ASKED = REQUESTS.union(Set(READ_A))
  pure val THE_USE = 0

  pure def abstracted(w: World): C::World = {
    pure val caps = w.caps.indices()
    pure val parts = caps.map(c => w.caps[c].members.indices().map(p => (c, p))).flatten()
    pure val logs = caps.filter(c => isLogged(w.caps[c]))
    pure val switches = caps.filter(c => isExpiring(w.caps[c]) or Set(REVOCABLE, KEEP_OPEN).contains(w.caps[c].wrapper))
    pure def member(x: (int, int)): Member = w.caps[x._1].members[x._2]
    {
      isSealed: false,
      caps: caps,
      parts: parts,
      holds: parts.map(x =>
        ASKED.filter(q => holds(member(x), q) and member(x).targets.contains(q._2)).map(q => (x._1, x._2, q))).flatten(),
      behind: parts.map(x => member(x).gates.exclude(logs).map(r => (x._1, x._2, r))).flatten(),
      switches: switches,
      closers: switches.filter(c => w.caps[c].wrapper != KEEP_OPEN),
      ended: switches.filter(c => w.caps[c].left == 0),
      unapproved: caps.filter(c => match w.caps[c].wrapper { | Approval(a) => distinct(w.caps[c].approvals).size() < a.need | _ => false }),
      left: caps.filter(c => isLimited(w.caps[c])).mapBy(c => w.caps[c].left),
      open: match w.resource { | OpenThrough(_) => Set(THE_USE) | _ => Set() },
      passed: match w.resource { | OpenThrough(gates) => gates.exclude(logs).map(r => (THE_USE, r)) | _ => Set() },
    }
  }

  pure def endedAll(a: C::World, switches: Set[int]): C::World = {
    pure val b = switches.fold(a, (v, r) => C::ended(v, r))
    { ...b, passed: b.passed.filter(x => b.open.contains(x._1)) }
  }

  pure def wrapped(a: C::World, parent: int, wrapper: Wrapper): C::World = {
    pure val made = a.caps.size()
    pure def switched(keepOpen: bool): C::World = C::restricted(a, made, parent, C::Switch({ keepOpen: keepOpen }))
    match wrapper {
      | ReadOnly => C::narrowed(a, made, parent, ASKED.filter(q => q._1 == "fs.read"))
      | OnlyTarget(t) => C::narrowed(a, made, parent, ASKED.filter(q => q._2 == t))
      | With(other) => {
          pure val taken = C::partsOf(a, parent).size()
          C::combined(a, made, parent, other, C::partsOf(a, other).map(p => p + taken).mapBy(p => p - taken))
        }
      | Revocable(r) => switched(r.keepOpen)
      | Expiring(ticks) => endedAll(switched(false), if (ticks == 0) Set(made) else Set())
      | Limited(uses) => C::restricted(a, made, parent, C::Budget(uses))
      | Approval(_) => C::restricted(a, made, parent, C::Approval)
      | _ => C::narrowed(a, made, parent, ASKED)
    }
  }

  type Expected = { world: C::World, isRefused: bool }
  pure def accepted(a: C::World): Expected = { world: a, isRefused: false }

  /// The definition lets any part serve. Here the first that can does.
  pure def tried(w: World, c: int, q: Request, opens: bool): Expected = {
    pure val a = abstracted(w)
    pure val serving = C::partsOf(a, c).filter(p => C::serves(a, c, p, q))
    pure val first = serving.fold(MAX_CAPS * MAX_CAPS, (least, p) => if (p < least) p else least)
    if (not(C::allows(a, c, q)) or w.caps[c].members[first].gates.exists(g => w.caps[g].sinkThrows)) { world: a, isRefused: true }
    else if (opens) accepted(C::used(a, THE_USE, c, first))
    else accepted({ ...C::used(a, THE_USE, c, first), open: a.open, passed: a.passed })
  }

  pure def expected(w: World, command: Command): Expected = {
    pure val a = abstracted(w)
    match command {
      | Derive(d) => accepted(wrapped(a, d.parent, d.wrapper))
      | Use(u) => tried(w, u.cap, u.request, false)
      | Open(c) => tried(w, c, READ_A, true)
      | Revoke(r) => accepted(endedAll(a, Set(r)))
      | Tick => accepted(endedAll(a, a.switches.filter(r => isExpiring(w.caps[r]) and w.caps[r].left == 1)))
      | Approve(x) => accepted(match w.caps[x.cap].wrapper {
          | Approval(quorum) =>
              if (distinct(w.caps[x.cap].approvals.append(x.approver)).size() >= quorum.need) C::approved(a, x.cap) else a
          | _ => a
        })
      | _ => accepted(a)
    }
  }

  pure def isStep(w: World, command: Command): bool = {
    pure val result = perform(w, command)
    expected(w, command) == { world: abstracted(result.world), isRefused: not(Set(Done, Allowed).contains(result.outcome)) }
  }

  pure def startsWell(commands: List[Command]): bool = {
    pure val first = { caps: [GRANT], resource: Unopened }
    commands.foldl((first, abstracted(first) == C::granted(C::NOTHING, 0, ASKED)), (so, command) =>
      (perform(so._1, command).world, so._2 and isStep(so._1, command)))._2
  }

  val refinesDefinition: bool = startsWell(SETUP) and attempts(world).forall(command => isStep(world, command))
}

/// @holds noAmplification endingIsFinal endingCloses noLaundering refusalHasReason refinesDefinition
/// @bounds every tree of 3 lifetimes of 0 or 2 ticks
/// @z3 4
module runtimeTime {
  import runtimeTerms.* from "./runtime"
  import runtimeRefinement(
    SETUP = [], MAX_CAPS = 4, WRAPPERS = Set(Expiring(0), Expiring(2)), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).*
}

/// @holds noAmplification endingIsFinal noLaundering refusalHasReason
/// @bounds every tree of 3 revocable or combined capabilities below a revocable one
module runtimeRevocation {
  import runtimeTerms.* from "./runtime"
  import runtime(
    SETUP = [on(0, REVOCABLE)], MAX_CAPS = 5, WRAPPERS = Set(REVOCABLE), REQUESTS = Set(READ_A),
    CONCERNS = Set("combine"), MAX_DROPPED = 1
  ).* from "./runtime"
}

/// @holds noAmplification endingIsFinal refusalHasNoEffect usesAreCounted noLaundering refusalHasReason refinesDefinition
/// @bounds 2 more budgets, scopes or combinations below a budget of 2
module runtimeBudgets {
  import runtimeTerms.* from "./runtime"
  import runtimeRefinement(
    SETUP = [on(0, Limited(2))], MAX_CAPS = 4, WRAPPERS = Set(Limited(0), Limited(1), OnlyTarget("a")),
    REQUESTS = Set(READ_A, READ_B), CONCERNS = Set("combine"), MAX_DROPPED = 1
  ).*
}

/// @holds noAmplification approversAreDistinct refusalHasNoEffect noLaundering refusalHasReason
/// @bounds 2 approvals, of 2 in 2 or 2 in 3, below a budget
module runtimeApprovals {
  import runtimeTerms.* from "./runtime"
  import runtime(
    SETUP = [on(0, Limited(1))], MAX_CAPS = 4, WRAPPERS = Set(Approval({ of: 2, need: 2 }), Approval({ of: 3, need: 2 })),
    REQUESTS = Set(READ_A), CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "./runtime"
}

/// @holds noAmplification refusalHasNoEffect usesAreCounted noLaundering refusalHasReason
/// @bounds 2 logs of 1 and 2 entries, their combination, sinks that throw
module runtimeLog {
  import runtimeTerms.* from "./runtime"
  import runtime(
    SETUP = [on(0, Logged(2)), on(1, OnlyTarget("a")), on(0, ReadOnly), on(3, Logged(1)), on(2, With(4))],
    MAX_CAPS = 6, WRAPPERS = Set(), REQUESTS = Set(READ_B, WRITE_A), CONCERNS = Set("sink"), MAX_DROPPED = 1
  ).* from "./runtime"
}

/// @holds endingIsFinal endingCloses noLaundering refusalHasReason refinesDefinition
/// @bounds a resource open through any 2 of revocable, keepOpen, expiring, limited and combined
module runtimeOpen {
  import runtimeTerms.* from "./runtime"
  import runtimeRefinement(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(REVOCABLE, KEEP_OPEN, Expiring(1), Expiring(2), Limited(1)),
    REQUESTS = Set(READ_A), CONCERNS = Set("open", "combine"), MAX_DROPPED = 1
  ).*
}

/// @holds noAmplification endingIsFinal refusalHasNoEffect usesAreCounted approversAreDistinct noLaundering refusalHasReason refinesDefinition
/// @bounds any 2 of the 5 wrappers and narrowing, in each order
module runtimePairs {
  import runtimeTerms.* from "./runtime"
  import runtimeRefinement(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(REVOCABLE, Expiring(1), Limited(1), Logged(1), Approval({ of: 1, need: 1 }), ReadOnly),
    REQUESTS = Set(READ_A), CONCERNS = Set("sink"), MAX_DROPPED = 1
  ).*
}

/// @holds noAmplification endingIsFinal refusalHasNoEffect usesAreCounted approversAreDistinct noLaundering refusalHasReason
/// @bounds all 5 wrappers and a scope in one stack
module runtimeStack {
  import runtimeTerms.* from "./runtime"
  import runtime(
    SETUP = [
      on(0, Limited(1)), on(1, Expiring(1)), on(2, Logged(1)), on(3, REVOCABLE),
      on(4, Approval({ of: 1, need: 1 })), on(5, OnlyTarget("b"))
    ],
    MAX_CAPS = 7, WRAPPERS = Set(), REQUESTS = Set(READ_A), CONCERNS = Set("sink"), MAX_DROPPED = 1
  ).* from "./runtime"
}

/// @simulates noAmplification endingIsFinal endingCloses refusalHasNoEffect usesAreCounted approversAreDistinct noLaundering refusalHasReason
/// @bounds 8 capabilities, every wrapper
/// @scenarios
module runtimeLarge {
  import runtimeTerms.* from "./runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 8,
    WRAPPERS = Set(ReadOnly, OnlyTarget("a"), REVOCABLE, KEEP_OPEN, Expiring(3), Limited(3), Logged(3), Approval({ of: 2, need: 1 })),
    REQUESTS = Set(READ_A, READ_B, WRITE_A), CONCERNS = Set("combine", "open", "sink"), MAX_DROPPED = 9
  ).* from "./runtime"

  run revokeOneOfTwoTest =
    init.then(attempt(on(0, OnlyTarget("a")))).then(attempt(on(1, REVOCABLE)))
      .then(attempt(on(0, OnlyTarget("b")))).then(attempt(on(2, With(3))))
      .then(attempt(Revoke(2)))
      .then(attempt(Use({ cap: 4, request: READ_A }))).expect(last.outcome == Revoked)
      .then(attempt(Use({ cap: 4, request: READ_B }))).expect(last.outcome == Allowed)

  run startUpWindowTest =
    init.then(attempt(on(0, KEEP_OPEN))).then(attempt(Open(1))).then(attempt(Revoke(1)))
      .then(attempt(Use({ cap: 1, request: READ_A }))).expect(last.outcome == Revoked and closedAs == Done)
}

/// @violates noAmplification
/// @replace pure val above = caps[parent].members
/// @with pure val above = caps[parent].members.foldl([], (ms, m) => ms.append({ ...m, gates: Set() }))
module runtimeForgetsParentGates {
  import runtimeTerms.* from "./runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(REVOCABLE), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "./runtime"
}

/// @violates noAmplification
/// @replace | With(other) => above.concat(caps[other].members)
/// @with | With(other) => above.concat(caps[other].members) | Expiring(_) => each(m => { ...m, gates: m.gates.filter(g => not(isExpiring(caps[g]))).union(Set(caps.length())) })
module runtimeRenewsLifetime {
  import runtimeTerms.* from "./runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(Expiring(1), Expiring(2)), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "./runtime"
}

/// @violates endingIsFinal refusalHasReason
/// @replace done(w, w.caps.update(Set(i), c => { ...c, left: 0 }))
/// @with done(w, w.caps.update(Set(i, w.caps[i].parent), c => { ...c, left: 0 }))
module runtimeRevokesParent {
  import runtimeTerms.* from "./runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(REVOCABLE), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "./runtime"
}

/// @violates endingCloses
/// @replace if (closing(caps, gates) == Done)
/// @with if (true)
module runtimeLeavesOpen {
  import runtimeTerms.* from "./runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 2, WRAPPERS = Set(REVOCABLE), REQUESTS = Set(READ_A),
    CONCERNS = Set("open"), MAX_DROPPED = 1
  ).* from "./runtime"
}

/// @violates refusalHasNoEffect
/// @replace pure val payers = if (outcome == Allowed) gates else Set()
/// @with pure val payers = gates
module runtimeChargesRefusals {
  import runtimeTerms.* from "./runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(Limited(1), OnlyTarget("b")), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "./runtime"
}

/// @violates usesAreCounted
/// @replace if (outcome == Allowed) gates else Set()
/// @with if (outcome == Allowed) gates.intersect(Set(cap)) else Set()
module runtimeChargesOnlyItself {
  import runtimeTerms.* from "./runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(Limited(1), ReadOnly), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "./runtime"
}

/// @violates usesAreCounted
/// @replace if (c.log.length() < capacity) { ...c, log: c.log.append(entry) }
/// @with if (entry.outcome != Allowed) c else if (c.log.length() < capacity) { ...c, log: c.log.append(entry) }
module runtimeLogsOnlyAllowed {
  import runtimeTerms.* from "./runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(Logged(1), OnlyTarget("b")), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "./runtime"
}

/// @violates approversAreDistinct
/// @replace if (distinct(c.approvals).contains(approver)) c
/// @with if (false) c
module runtimeCountsApproverTwice {
  import runtimeTerms.* from "./runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 2, WRAPPERS = Set(Approval({ of: 2, need: 2 })), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "./runtime"
}

/// @violates endingIsFinal endingCloses noLaundering
/// @replace | Revocable(_) => if (c.left == 0) Revoked else Allowed
/// @with | Revocable(_) => Allowed
module runtimeIgnoresRevocation {
  import runtimeTerms.* from "./runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 2, WRAPPERS = Set(REVOCABLE), REQUESTS = Set(READ_A),
    CONCERNS = Set("open"), MAX_DROPPED = 1
  ).* from "./runtime"
}

/// @violates refusalHasNoEffect refinesDefinition
/// @replace pure val gates = if (outcome == Allowed) serving[0].gates else gatesOf(members)
/// @with pure val gates = gatesOf(members)
module runtimeChargesEveryMember {
  import runtimeTerms.* from "./runtime"
  import runtimeRefinement(
    SETUP = [on(0, Limited(1)), on(0, Limited(1)), on(1, With(2))], MAX_CAPS = 4, WRAPPERS = Set(),
    REQUESTS = Set(READ_A), CONCERNS = Set(), MAX_DROPPED = 1
  ).*
}
