/// The terms of this spec, and the values that its instances share.
module runtimeTerms {
  /// A permission and a target.
  type Request = (str, str)

  /// How a capability is made from its parent.
  type Wrapper =
    | Granted
    | ReadOnly
    | OnlyTarget(str)
    | With(int)
    | Revocable({ keepOpen: bool })
    | Expiring(int)
    | Limited(int)
    | Logged(int)
    | Approval({ of: int, need: int })

  type Command =
    | Start
    | Derive({ parent: int, wrapper: Wrapper })
    | Use({ cap: int, request: Request })
    // A use that leaves something open.
    | Open(int)
    | Revoke(int)
    | Tick
    | Approve({ cap: int, approver: int })
    // Makes a log's sink throw, or stop throwing.
    | ToggleSink(int)

  type Outcome = Done | Allowed | Lacking | OutOfScope | Revoked | Expired | Exhausted | Unapproved

  pure val READ_A = ("fs.read", "a")
  pure val READ_B = ("fs.read", "b")
  pure val WRITE_A = ("fs.write", "a")
  pure val REVOCABLE = Revocable({ keepOpen: false })
  pure val KEEP_OPEN = Revocable({ keepOpen: true })

  pure def on(parent: int, wrapper: Wrapper): Command = Derive({ parent: parent, wrapper: wrapper })
}

/// What has been done, from the commands and their outcomes alone. The laws are stated in these terms,
/// so that a mistake in the functions that decide cannot also be in the laws.
module runtimeHistory {
  import runtimeTerms.*

  /// The capabilities that a member came through, from the grant down to its own.
  type Line = Set[int]
  /// `ticks` counts for a lifetime until it is over, and `uses` for a budget.
  type Past = { wrapper: Wrapper, lines: List[Line], isRevoked: bool, ticks: int, uses: int, approvers: Set[int] }
  /// `opened` is the line that the resource was opened through.
  type History = { made: List[Past], opened: Line }

  pure def newborn(wrapper: Wrapper, lines: List[Line]): Past =
    { wrapper: wrapper, lines: lines, isRevoked: false, ticks: 0, uses: 0, approvers: Set() }

  pure val BLANK: History = { made: [newborn(Granted, [Set(0)])], opened: Set() }

  pure def hasEnded(p: Past): bool = p.isRevoked or match p.wrapper { | Expiring(n) => p.ticks >= n | _ => false }

  pure def standsAgainst(p: Past, r: Request): bool = hasEnded(p) or match p.wrapper {
    | ReadOnly => r._1 != "fs.read"
    | OnlyTarget(t) => r._2 != t
    | Limited(n) => p.uses >= n
    | Approval(a) => p.approvers.size() < a.need
    | _ => false
  }

  pure def clearLines(h: History, cap: int, r: Request): List[Line] =
    h.made[cap].lines.select(line => line.forall(d => not(standsAgainst(h.made[d], r))))

  /// The line that should serve a command: the first that is clear. Empty if there is none.
  pure def lineFor(h: History, command: Command): Line = match command {
    | Use(u) => clearLines(h, u.cap, u.request).append(Set()).head()
    | Open(cap) => clearLines(h, cap, READ_A).append(Set()).head()
    | _ => Set()
  }

  pure def amended(h: History, which: Set[int], change: Past => Past): History =
    { ...h, made: which.fold(h.made, (ps, i) => ps.replaceAt(i, change(ps[i]))) }

  pure def counted(h: History, line: Line): History =
    amended(h, line, p => match p.wrapper { | Limited(_) => { ...p, uses: p.uses + 1 } | _ => p })

  pure def noted(h: History, command: Command, outcome: Outcome): History = match command {
    | Derive(d) => {
        pure val above = h.made[d.parent].lines.concat(match d.wrapper { | With(other) => h.made[other].lines | _ => [] })
        pure val lines = above.foldl([], (ls, line) => ls.append(line.union(Set(h.made.length()))))
        { ...h, made: h.made.append(newborn(d.wrapper, lines)) }
      }
    | Use(_) => if (outcome == Allowed) counted(h, lineFor(h, command)) else h
    | Open(_) => if (outcome == Allowed) { ...counted(h, lineFor(h, command)), opened: lineFor(h, command) } else h
    | Revoke(i) => amended(h, Set(i), p => { ...p, isRevoked: true })
    | Tick => amended(h, h.made.indices(), p => match p.wrapper {
        | Expiring(n) => if (p.ticks < n) { ...p, ticks: p.ticks + 1 } else p
        | _ => p
      })
    | Approve(a) => amended(h, Set(a.cap), p => { ...p, approvers: p.approvers.union(Set(a.approver)) })
    | _ => h
  }
}

/// Revocation, time, budgets, approvals and logs, in any stack: laws 2 to 5.
module runtime {
  import runtimeTerms.*
  import runtimeHistory.*

  /// Derivations that have already run when a trace starts. Capability 0 is a plain grant of `fs`.
  const SETUP: List[Command]
  const MAX_CAPS: int
  const WRAPPERS: Set[Wrapper]
  const REQUESTS: Set[Request]
  /// Which of "combine", "open" and "sink" this instance attempts.
  const CONCERNS: Set[str]
  /// Uses stop once a log has dropped this many entries, which keeps the instance finite.
  const MAX_DROPPED: int

  /// One way in which a capability may allow a use. `gates` are the capabilities whose restrictions apply.
  type Member = { canWrite: bool, targets: Set[str], gates: Set[int] }
  type Entry = { request: Request, outcome: Outcome }

  type Capability = {
    parent: int,
    wrapper: Wrapper,
    members: List[Member],
    // Uses or ticks that remain. A revocable capability has 1 until it is revoked.
    left: int,
    approvals: List[int],
    log: List[Entry],
    dropped: int,
    sinkThrows: bool,
  }

  /// The one open resource, with the gates of the member that allowed it.
  type Resource = Unopened | OpenThrough(Set[int]) | ClosedAs(Outcome)
  type World = { caps: List[Capability], resource: Resource }

  /// What the owners can see without using anything.
  type View = { allows: Set[Request], left: int, log: List[Entry], dropped: int }

  /// These two never change. They tell the driver how to start and what to ask.
  var setup: List[Command]
  var requests: Set[Request]
  var world: World
  var history: History
  var views: List[View]
  /// `Done` while the resource is not closed; then the error that closed it.
  var closedAs: Outcome
  /// `before` and `after` are each capability's `left`; `logged` counts each one's new entries.
  /// `wasClear` says whether the history had a clear line for the use.
  var last: { command: Command, outcome: Outcome, wasClear: bool, before: List[int], after: List[int], logged: List[int] }

  pure def isLimited(c: Capability): bool = match c.wrapper { | Limited(_) => true | _ => false }
  pure def isLogged(c: Capability): bool = match c.wrapper { | Logged(_) => true | _ => false }
  pure def isExpiring(c: Capability): bool = match c.wrapper { | Expiring(_) => true | _ => false }
  pure def distinct(xs: List[int]): Set[int] = xs.foldl(Set(), (s, x) => s.union(Set(x)))

  /// What a capability's own restriction says.
  pure def verdict(c: Capability): Outcome = match c.wrapper {
    | Revocable(_) => if (c.left == 0) Revoked else Allowed
    | Expiring(_) => if (c.left == 0) Expired else Allowed
    | Limited(_) => if (c.left == 0) Exhausted else Allowed
    | Approval(a) => if (c.approvals.length() < a.need) Unapproved else Allowed
    | _ => Allowed
  }

  /// When several refusals apply, the order of the stack does not decide which is reported.
  pure def gravest(outcomes: Set[Outcome], otherwise: Outcome): Outcome =
    [Unapproved, Exhausted, Expired, Revoked].foldl(otherwise, (found, o) => if (outcomes.contains(o)) o else found)

  pure def standing(caps: List[Capability], m: Member): Outcome = gravest(m.gates.map(g => verdict(caps[g])), Allowed)
  pure def holds(m: Member, r: Request): bool = m.canWrite or r._1 == "fs.read"
  pure def serves(caps: List[Capability], m: Member, r: Request): bool =
    holds(m, r) and m.targets.contains(r._2) and m.gates.forall(g => verdict(caps[g]) == Allowed)

  /// Why no member serves. While one is in force, an ended one explains only its own targets.
  pure def refusal(caps: List[Capability], members: List[Member], r: Request): Outcome = {
    pure val holders = members.indices().map(i => members[i]).filter(m => holds(m, r))
    if (holders.exists(m => standing(caps, m) == Allowed)) {
      gravest(holders.filter(m => m.targets.contains(r._2)).map(m => standing(caps, m)), OutOfScope)
    } else gravest(holders.map(m => standing(caps, m)), Lacking)
  }

  pure def update(caps: List[Capability], which: Set[int], change: Capability => Capability): List[Capability] =
    which.fold(caps, (cs, i) => cs.replaceAt(i, change(cs[i])))

  pure def record(c: Capability, entry: Entry): Capability = match c.wrapper {
    | Logged(capacity) =>
        if (c.log.length() < capacity) { ...c, log: c.log.append(entry) }
        else { ...c, log: c.log.append(entry).tail(), dropped: c.dropped + 1 }
    | _ => c
  }

  pure def charge(c: Capability): Capability = if (isLimited(c) and c.left > 0) { ...c, left: c.left - 1 } else c

  pure def gatesOf(members: List[Member]): Set[int] = members.foldl(Set(), (s, m) => s.union(m.gates))

  type Result = { world: World, outcome: Outcome }

  /// The first member that serves pays and logs. A refusal reaches the logs of every member.
  pure def useAndMaybeOpen(w: World, cap: int, r: Request, opens: bool): Result = {
    pure val members = w.caps[cap].members
    pure val serving = members.select(m => serves(w.caps, m, r))
    pure val outcome =
      if (serving == []) refusal(w.caps, members, r)
      else if (serving[0].gates.exists(g => w.caps[g].sinkThrows)) Unapproved
      else Allowed
    pure val gates = if (outcome == Allowed) serving[0].gates else gatesOf(members)
    pure val payers = if (outcome == Allowed) gates else Set()
    {
      world: {
        caps: w.caps.update(payers, charge).update(gates, c => record(c, { request: r, outcome: outcome })),
        resource: if (opens and outcome == Allowed) OpenThrough(gates) else w.resource,
      },
      outcome: outcome,
    }
  }

  pure def derive(caps: List[Capability], parent: int, wrapper: Wrapper): Capability = {
    pure val above = caps[parent].members
    pure def each(change: Member => Member): List[Member] = above.foldl([], (ms, m) => ms.append(change(m)))
    {
      parent: parent,
      wrapper: wrapper,
      members: match wrapper {
        | ReadOnly => each(m => { ...m, canWrite: false })
        | OnlyTarget(t) => each(m => { ...m, targets: m.targets.intersect(Set(t)) })
        | With(other) => above.concat(caps[other].members)
        | _ => each(m => { ...m, gates: m.gates.union(Set(caps.length())) })
      },
      left: match wrapper { | Revocable(_) => 1 | Expiring(n) => n | Limited(n) => n | _ => 0 },
      approvals: [], log: [], dropped: 0, sinkThrows: false,
    }
  }

  /// Why something that is open through these gates must close. Running out of uses closes nothing.
  pure def closing(caps: List[Capability], gates: Set[int]): Outcome = gravest(
    gates.filter(g => caps[g].wrapper != KEEP_OPEN).map(g => verdict(caps[g])).intersect(Set(Revoked, Expired)),
    Done
  )

  pure def done(w: World, caps: List[Capability]): Result = {
    world: {
      caps: caps,
      resource: match w.resource {
        | OpenThrough(gates) =>
            if (closing(caps, gates) == Done) w.resource else ClosedAs(closing(caps, gates))
        | _ => w.resource
      },
    },
    outcome: Done,
  }

  /// Approvers are kept in order, so that the order of approving makes no new state.
  pure def approve(c: Capability, approver: int): Capability =
    if (distinct(c.approvals).contains(approver)) c
    else { ...c, approvals: c.approvals.select(a => a <= approver).append(approver).concat(c.approvals.select(a => a > approver)) }

  pure def perform(w: World, command: Command): Result = match command {
    | Start => done(w, w.caps)
    | Derive(d) => done(w, w.caps.append(derive(w.caps, d.parent, d.wrapper)))
    | Use(u) => useAndMaybeOpen(w, u.cap, u.request, false)
    | Open(cap) => useAndMaybeOpen(w, cap, READ_A, true)
    | Revoke(i) =>
        done(w, w.caps.update(Set(i), c => { ...c, left: 0 }))
    | Tick => done(w, w.caps.update(w.caps.indices(), c => if (isExpiring(c) and c.left > 0) { ...c, left: c.left - 1 } else c))
    | Approve(a) => done(w, w.caps.update(Set(a.cap), c => approve(c, a.approver)))
    | ToggleSink(i) => done(w, w.caps.update(Set(i), c => { ...c, sinkThrows: not(c.sinkThrows) }))
  }

  pure def when(condition: bool, commands: Set[Command]): Set[Command] = if (condition) commands else Set()

  pure def attempts(w: World): Set[Command] = w.caps.indices().map(i => {
    pure val hasRoom = w.caps.length() < MAX_CAPS
    pure val mayUse = w.caps.indices().forall(j => w.caps[j].dropped < MAX_DROPPED)
    Set(
      when(hasRoom, WRAPPERS.map(wrapper => on(i, wrapper))),
      when(hasRoom and CONCERNS.contains("combine"), w.caps.indices().exclude(Set(0, i)).map(j => on(i, With(j)))),
      when(mayUse and i > 0, REQUESTS.map(r => Use({ cap: i, request: r }))),
      when(mayUse and CONCERNS.contains("open") and w.resource == Unopened, Set(Open(i))),
      match w.caps[i].wrapper {
        | Revocable(_) => Set(Revoke(i))
        | Expiring(_) => Set(Tick)
        | Approval(a) => 0.to(2).filter(n => n < a.of).map(n => Approve({ cap: i, approver: n }))
        | Logged(_) => when(CONCERNS.contains("sink"), Set(ToggleSink(i)))
        | _ => Set()
      }
    ).flatten()
  }).flatten()

  pure def viewsOf(caps: List[Capability]): List[View] = caps.foldl([], (vs, c) => vs.append({
    allows: REQUESTS.filter(r => c.members.indices().exists(i => serves(caps, c.members[i], r))),
    left: if (isLimited(c) or isExpiring(c)) c.left else 0,
    log: c.log,
    dropped: c.dropped,
  }))

  pure def lefts(w: World): List[int] = w.caps.foldl([], (ns, c) => ns.append(c.left))
  pure def entries(c: Capability): int = c.log.length() + c.dropped

  pure val GRANT: Capability = {
    parent: 0, wrapper: Granted, members: [{ canWrite: true, targets: Set("a", "b"), gates: Set() }],
    left: 0, approvals: [], log: [], dropped: 0, sinkThrows: false,
  }

  action init = {
    pure val first = SETUP.foldl({ caps: [GRANT], resource: Unopened }, (w, command) => perform(w, command).world)
    all {
      setup' = SETUP,
      requests' = REQUESTS,
      world' = first,
      history' = SETUP.foldl(BLANK, (h, command) => noted(h, command, Done)),
      views' = viewsOf(first.caps),
      closedAs' = Done,
      last' = { command: Start, outcome: Done, wasClear: false, before: [], after: [], logged: [] },
    }
  }

  action attempt(command: Command): bool = {
    val result = perform(world, command)
    val later = result.world
    all {
      setup' = setup,
      requests' = requests,
      world' = later,
      history' = noted(history, command, result.outcome),
      views' = if (later.caps == world.caps) views else viewsOf(later.caps),
      closedAs' = match later.resource { | ClosedAs(outcome) => outcome | _ => Done },
      last' = {
        command: command,
        outcome: result.outcome,
        wasClear: lineFor(history, command) != Set(),
        before: lefts(world),
        after: lefts(later),
        logged: world.caps.foldl([], (ns, c) => ns.append(entries(later.caps[ns.length()]) - entries(c))),
      },
    }
  }

  action step = {
    nondet command = attempts(world).oneOf()
    attempt(command)
  }

  def isClear(cap: int, r: Request): bool = clearLines(history, cap, r) != []
  def isCutOff(cap: int): bool = history.made[cap].lines.select(line => line.forall(d => not(hasEnded(history.made[d])))) == []

  /// Laws 2 and 3. No wrapper allows more than its parent at that moment, and `combine` allows
  /// exactly what a member does.
  val noAmplification: bool = world.caps.indices().forall(i => match world.caps[i].wrapper {
    | With(other) => views[i].allows == views[world.caps[i].parent].allows.union(views[other].allows)
    | _ => views[i].allows.subseteq(views[world.caps[i].parent].allows)
  })

  /// Law 3. What is allowed has a line on which nothing stands against it.
  val noLaundering: bool = and {
    views.indices().forall(i => views[i].allows.forall(r => isClear(i, r))),
    last.outcome == Allowed implies last.wasClear,
  }

  /// The other way, and law 4's "no parent or sibling". Only a sink that throws refuses a clear line.
  val refusalHasReason: bool = and {
    views.indices().forall(i => REQUESTS.exclude(views[i].allows).forall(r => not(isClear(i, r)))),
    last.wasClear implies last.outcome == Allowed or world.caps.indices().exists(i => world.caps[i].sinkThrows),
  }

  /// Law 4. Nothing is allowed through what was revoked or has expired, and nothing that was spent
  /// comes back. Revoking one capability ends no other.
  val endingIsFinal: bool = and {
    views.indices().forall(i => views[i].allows == Set() or not(isCutOff(i))),
    last.before.indices().forall(i => last.after[i] <= last.before[i]),
    match last.command {
      | Use(u) => last.outcome == Allowed implies not(isCutOff(u.cap))
      | Open(cap) => last.outcome == Allowed implies not(isCutOff(cap))
      | Revoke(cap) => last.before.indices().forall(i => last.after[i] == if (i == cap) 0 else last.before[i])
      | _ => true
    },
  }

  /// Law 4. The resource is open until something that it came through ends, and no longer.
  val endingCloses: bool =
    closedAs != Done iff history.opened.exists(d => hasEnded(history.made[d]) and history.made[d].wrapper != KEEP_OPEN)

  /// Law 5. A refusal spends nothing, and each budget is charged for the allowed uses alone.
  val refusalHasNoEffect: bool = and {
    Set(Done, Allowed).contains(last.outcome) or last.after == last.before,
    views.indices().forall(i => match history.made[i].wrapper {
      | Limited(n) => views[i].left == n - history.made[i].uses
      | _ => true
    }),
  }

  /// With a single line, an allowed use costs each budget on it exactly one, and each log on it has every attempt.
  val usesAreCounted: bool = match last.command {
    | Use(u) => history.made[u.cap].lines.length() > 1 or {
        val line = history.made[u.cap].lines[0]
        last.before.indices().forall(i => and {
          last.logged[i] == match history.made[i].wrapper { | Logged(_) => if (line.contains(i)) 1 else 0 | _ => 0 },
          last.outcome == Allowed implies last.before[i] - last.after[i] ==
            match history.made[i].wrapper { | Limited(_) => if (line.contains(i)) 1 else 0 | _ => 0 },
        })
      }
    | _ => true
  }

  val approversAreDistinct: bool = views.indices().forall(i => match history.made[i].wrapper {
    | Approval(a) => views[i].allows != Set() implies history.made[i].approvers.size() >= a.need
    | _ => true
  })

  observation isAllowed = last.outcome == Allowed
  observation isLacking = last.outcome == Lacking
  observation isOutOfScope = last.outcome == OutOfScope
  observation isRevoked = last.outcome == Revoked
  observation isExpired = last.outcome == Expired
  observation isExhausted = last.outcome == Exhausted
  observation isUnapproved = last.outcome == Unapproved
  observation closedByRevoking = closedAs == Revoked
  observation closedByExpiry = closedAs == Expired
}
