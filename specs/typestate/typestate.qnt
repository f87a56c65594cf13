/// Handles of one machine: law 6.
///
///   idle --start--> running --finish--> passed | failed --reset--> idle
///
/// `finish` is async, chooses its target and requires a capability. `reset` has two sources.
/// The first handle has data, which snapshots carry. Transitions give none.
module typestate {
  const MAX_HANDLES: int
  /// How many snapshots are kept in memory. With 0, nobody changes data either.
  const MAX_SNAPSHOTS: int

  pure val DECLARED: Set[(str, str, str)] = Set(
    ("idle", "start", "running"),
    ("running", "finish", "passed"),
    ("running", "finish", "failed"),
    ("passed", "reset", "idle"),
    ("failed", "reset", "idle")
  )
  /// Handles are named by their place in `handles`. This name stands for any imitation of one.
  pure val FAKE = -1
  /// Data is a mutable object, named by its place in `objects`. This name stands for no data.
  pure val NO_DATA = -1

  type Status = Live | Busy | Spent
  /// `parent` is the handle whose transition made this one, or its own name if it began a run.
  type Handle = { state: str, status: Status, parent: int, origin: int, data: int }
  type Snapshot = { state: str, data: int }

  // `throws` makes the transition's own code, or the hook, fail at once.
  // `Settle` ends the pending `finish`: in a state, or by rejecting if that is "".
  // `Restore` goes through JSON. `Save` keeps the snapshot itself, and `Load` restores that.
  type Command =
    | Start
    | Call({ handle: int, name: str, throws: bool })
    | CallWithWrongCap(int)
    | Settle(str)
    | Revoke
    | Restore(int)
    | Save(int)
    | Load(int)
    | ChangeHandle(int)
    | ChangeSnapshot(int)

  type Outcome = Done | Pending | Threw | Forged | Consumed | NoSuchTransition | Lacking | Revoked

  /// `objects` tells whether each piece of data has been changed.
  type World = { handles: List[Handle], snapshots: List[Snapshot], objects: List[bool], pending: List[int], revoked: bool }

  var world: World
  /// Whether `Revoke` has been asked for.
  var wasRevoked: bool
  /// Each handle's state, and whether it can be used.
  var views: List[{ state: str, isLive: bool }]
  /// Whether the data looks changed, through each handle and then through each snapshot.
  var contents: List[bool]
  /// `heard` is what the hook was told.
  var heard: Set[(str, str, str)]
  /// `reached` counts the handles and snapshots through which more data looks changed than before.
  var last: { command: Command, outcome: Outcome, before: World, reached: int }

  type Result = { world: World, outcome: Outcome, heard: Set[(str, str, str)] }

  pure def answer(w: World, outcome: Outcome): Result = { world: w, outcome: outcome, heard: Set() }

  pure def mark(w: World, i: int, status: Status): World =
    { ...w, handles: w.handles.replaceAt(i, { ...w.handles[i], status: status }) }

  pure def targets(state: str, name: str): Set[str] = DECLARED.filter(t => t._1 == state and t._2 == name).map(t => t._3)

  pure def move(w: World, i: int, name: str, target: str): Result = {
    pure val spent = mark(w, i, Spent)
    {
      world: { ...spent, handles: spent.handles.append({ state: target, status: Live, parent: i, origin: w.handles[i].origin, data: NO_DATA }) },
      outcome: Done,
      heard: Set((w.handles[i].state, name, target)),
    }
  }

  /// Why a handle cannot make a transition, or `Done`.
  pure def obstacle(w: World, i: int, name: str): Outcome =
    if (i == FAKE) Forged
    else if (w.handles[i].status != Live) Consumed
    else if (targets(w.handles[i].state, name) == Set()) NoSuchTransition
    else Done

  pure def call(w: World, i: int, name: str, throws: bool): Result =
    if (obstacle(w, i, name) != Done) answer(w, obstacle(w, i, name))
    else if (name == "finish" and w.revoked) answer(w, Revoked)
    else if (throws) answer(w, Threw)
    else if (name == "finish") {
      answer({ ...mark(w, i, Busy), pending: w.pending.append(i) }, Pending)
    } else move(w, i, name, if (name == "start") "running" else "idle")

  pure def settle(w: World, target: str): Result = {
    pure val i = w.pending.head()
    pure val rest = { ...w, pending: w.pending.tail() }
    if (target == "") answer(mark(rest, i, Live), Threw)
    else if (not(targets("running", "finish").contains(target))) answer(mark(rest, i, Live), NoSuchTransition)
    else if (w.revoked) answer(mark(rest, i, Live), Revoked)
    else move(rest, i, "finish", target)
  }

  /// A new object with the same content.
  pure def copy(w: World, data: int): { world: World, data: int } =
    if (data == NO_DATA) { world: w, data: data }
    else { world: { ...w, objects: w.objects.append(w.objects[data]) }, data: w.objects.length() }

  /// Restoring begins a new run.
  pure def restore(w: World, state: str, data: int): Result = {
    pure val made = copy(w, data)
    pure val own = w.handles.length()
    answer({ ...made.world, handles: w.handles.append({ state: state, status: Live, parent: own, origin: own, data: made.data }) }, Done)
  }

  pure def save(w: World, i: int): Result = {
    pure val made = copy(w, w.handles[i].data)
    answer({ ...made.world, snapshots: w.snapshots.append({ state: w.handles[i].state, data: made.data }) }, Done)
  }

  pure def change(w: World, data: int): Result = answer({ ...w, objects: w.objects.replaceAt(data, true) }, Done)

  pure def perform(w: World, command: Command): Result = match command {
    | Start => answer(w, Done)
    | Call(c) => call(w, c.handle, c.name, c.throws)
    | CallWithWrongCap(i) => answer(w, if (obstacle(w, i, "finish") == Done) Lacking else obstacle(w, i, "finish"))
    | Settle(target) => settle(w, target)
    | Revoke => answer({ ...w, revoked: true }, Done)
    | Restore(i) =>
        if (i == FAKE) answer(w, Forged)
        else if (w.handles[i].status != Live) answer(w, Consumed)
        else restore(w, w.handles[i].state, w.handles[i].data)
    | Save(i) => if (w.handles[i].status != Live) answer(w, Consumed) else save(w, i)
    | Load(k) => restore(w, w.snapshots[k].state, w.snapshots[k].data)
    | ChangeHandle(i) => change(w, w.handles[i].data)
    | ChangeSnapshot(k) => change(w, w.snapshots[k].data)
  }

  pure def dataAttempts(w: World): Set[Command] = Set(
    w.handles.indices().map(i => Save(i)),
    w.snapshots.indices().map(k => Load(k)),
    w.handles.indices().filter(i => w.handles[i].data != NO_DATA).map(i => ChangeHandle(i)),
    w.snapshots.indices().filter(k => w.snapshots[k].data != NO_DATA).map(k => ChangeSnapshot(k))
  ).flatten()

  pure def attempts(w: World): Set[Command] = {
    pure val named = w.handles.indices().union(Set(FAKE))
    pure val calls = tuples(named, Set("start", "finish", "reset", "unknown"), Bool)
      .map(t => Call({ handle: t._1, name: t._2, throws: t._3 }))
    // Snapshots meet transitions only in that a transition consumes the handle, so one is enough.
    if (MAX_SNAPSHOTS > 0) dataAttempts(w).union(Set(Call({ handle: 0, name: "start", throws: false })))
    else Set(
      calls,
      named.map(i => CallWithWrongCap(i)),
      named.map(i => Restore(i)),
      if (w.pending == []) Set() else Set("passed", "failed", "idle", "").map(s => Settle(s)),
      Set(Revoke)
    ).flatten()
  }

  pure def fits(w: World): bool =
    w.handles.length() + w.pending.length() <= MAX_HANDLES and w.snapshots.length() <= MAX_SNAPSHOTS
  pure def contentsOf(w: World): List[bool] =
    w.snapshots.foldl(w.handles.foldl([], (ds, h) => ds.append(h.data)), (ds, s) => ds.append(s.data))
      .foldl([], (cs, data) => cs.append(data != NO_DATA and w.objects[data]))
  pure def changedIn(w: World): int = contentsOf(w).select(c => c).length()
  pure def viewsOf(w: World): List[{ state: str, isLive: bool }] =
    w.handles.foldl([], (vs, h) => vs.append({ state: h.state, isLive: h.status == Live }))

  pure val FIRST: World = {
    handles: [{ state: "idle", status: Live, parent: 0, origin: 0, data: 0 }],
    snapshots: [],
    objects: [false],
    pending: [],
    revoked: false,
  }

  action init = all {
    world' = FIRST,
    wasRevoked' = false,
    views' = viewsOf(FIRST),
    contents' = contentsOf(FIRST),
    heard' = Set(),
    last' = { command: Start, outcome: Done, before: FIRST, reached: 0 },
  }

  action attempt(command: Command): bool = {
    val result = perform(world, command)
    all {
      fits(result.world),
      world' = result.world,
      wasRevoked' = (wasRevoked or command == Revoke),
      views' = viewsOf(result.world),
      contents' = contentsOf(result.world),
      heard' = heard.union(result.heard),
      last' = {
        command: command,
        outcome: result.outcome,
        before: world,
        reached: changedIn(result.world) - changedIn(world),
      },
    }
  }

  action step = {
    nondet command = attempts(world).oneOf()
    attempt(command)
  }

  /// Law 6. Each run has exactly one handle that is not spent.
  val oneLiveState: bool = world.handles.indices().forall(i =>
    world.handles.select(h => h.origin == world.handles[i].origin and h.status != Spent).length() == 1
  )

  /// Law 6. Every handle came from its parent by a declared transition, and the hook heard of it.
  val onlyDeclaredTransitions: bool = heard.subseteq(DECLARED) and world.handles.indices().forall(i => {
    val h = world.handles[i]
    h.parent == i or heard.exists(t => t._1 == world.handles[h.parent].state and t._3 == h.state)
  })

  val failureKeepsHandle: bool = match last.command {
    | Call(_) => Set(Done, Pending).contains(last.outcome) or world == last.before
    | _ => true
  }

  val revokedCompletesNothing: bool = match last.command {
    | Settle(_) => wasRevoked implies last.outcome != Done
    | _ => true
  }

  /// A change to data shows only through the handle or snapshot that it was made through.
  val snapshotsAreIndependent: bool = last.reached <= 1

  observation isPending = last.outcome == Pending
  observation hasThrown = last.outcome == Threw
  observation isForged = last.outcome == Forged
  observation isConsumed = last.outcome == Consumed
  observation isNoSuchTransition = last.outcome == NoSuchTransition
  observation isLacking = last.outcome == Lacking
  observation isRevoked = last.outcome == Revoked
  observation cameFullCircle = heard.contains(("failed", "reset", "idle"))
}
