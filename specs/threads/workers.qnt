/// One capability, with a budget and a revocation, in its own thread and in a worker.
module workers {
  /// `Open` has the worker open a "file" or start a "child". `Stop` terminates the worker.
  /// `Revoke` says how: by a "call", or by a "signal" whose earlier listener stops the event.
  type Command = Start | UseHere | UseThere | Open(str) | Stop | Revoke(str)
  type Outcome = Done | Allowed | Revoked | Exhausted

  type World = {
    // Whether this capability also started the worker, and did not only go to it.
    startedIt: bool,
    isRunning: bool,
    isRevoked: bool,
    left: int,
    open: Set[str],
    // Uses that were allowed, in either thread.
    allowed: int,
  }

  var world: World
  var view: { isRunning: bool, left: int, open: Set[str] }
  var last: { command: Command, outcome: Outcome }

  pure val USES = 2

  type Result = { world: World, outcome: Outcome }

  pure def use(w: World, opens: Set[str]): Result =
    if (w.isRevoked) { world: w, outcome: Revoked }
    else if (w.left == 0) { world: w, outcome: Exhausted }
    else {
      world: {
        ...w,
        left: w.left - 1,
        allowed: w.allowed + 1,
        open: w.open.union(opens),
      },
      outcome: Allowed,
    }

  /// A thread's files close with it. A child process runs on.
  pure def stop(w: World): World = { ...w, isRunning: false, open: w.open.exclude(Set("file")) }

  pure def revoke(w: World): World = {
    pure val stopped = if (w.startedIt) stop(w) else w
    { ...stopped, isRevoked: true, open: Set() }
  }

  pure def perform(w: World, command: Command): Result = match command {
    | UseHere => use(w, Set())
    | UseThere => use(w, Set())
    | Open(kind) => use(w, Set(kind))
    | Stop => { world: stop(w), outcome: Done }
    | Revoke(_) => { world: revoke(w), outcome: Done }
    | Start => { world: w, outcome: Done }
  }

  pure def attempts(w: World): Set[Command] = Set(
    Set(UseHere),
    if (w.isRevoked) Set() else Set(Revoke("call"), Revoke("signal")),
    if (w.isRunning) Set(UseThere, Stop).union(Set("file", "child").exclude(w.open).map(kind => Open(kind))) else Set()
  ).flatten()

  pure def viewOf(w: World): { isRunning: bool, left: int, open: Set[str] } =
    { isRunning: w.isRunning, left: w.left, open: w.open }

  action init = {
    nondet startedIt = Set(false, true).oneOf()
    val first = { startedIt: startedIt, isRunning: true, isRevoked: false, left: USES, open: Set(), allowed: 0 }
    all { world' = first, view' = viewOf(first), last' = { command: Start, outcome: Done } }
  }

  action step = {
    nondet command = attempts(world).oneOf()
    val result = perform(world, command)
    all { world' = result.world, view' = viewOf(result.world), last' = { command: command, outcome: result.outcome } }
  }

  /// Law 2: the two threads together never pass the budget.
  val budgetIsShared: bool = world.allowed + world.left == USES

  /// Law 4, in both threads.
  val endedAllowsNothing: bool = world.isRevoked implies last.outcome != Allowed
  val endingReachesWorker: bool = world.isRevoked implies world.open == Set()

  observation childOutlivesWorker = not(world.isRunning) and world.open != Set()
  observation workerOutlivesRevocation = world.isRunning and last.outcome == Revoked
  observation isExhaustedThere = last.command == UseThere and last.outcome == Exhausted
}
