/// `runtime` refines `capabilities`: each attempt changes the world as the definition says, and is
/// allowed exactly when the definition allows it. What the definition lacks is mapped like this:
///
/// - A log narrows to everything. Its entries are left out, and toggling its sink is a stutter.
/// - A sink that throws refuses a use that the definition allows, and that is a stutter too.
/// - A lifetime is a switch. A tick ends each lifetime that runs out, and one of 0 is ended at once.
/// - An approval is a stutter, except the one that completes the quorum.
/// - A use that leaves nothing open, or that has been closed, is forgotten.
module runtimeRefinement {
  import capabilities as C from "../capabilities"
  // Without this export, Quint cannot flatten an instance of this module for Apalache.
  export C
  import runtimeTerms.* from "../runtime"
  import runtime.* from "../runtime"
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
