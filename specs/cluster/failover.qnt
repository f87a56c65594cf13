/// A revocation on a primary with a synchronous standby. One node holds a child of "parent".
/// The standby gets a commit only when that commit waits for it, which is the least that it may do.
module failover {
  /// `setting` is the `synchronous_commit` of the session that the call happens to get.
  type Command =
    | Revoke({ token: str, setting: str })
    | StandbyDown | StandbyUp | Failover
    // `staleMs` passes.
    | Tick
    | Poll | Use | Redeem
  type Outcome = Done | Allowed | Revoked | Unavailable

  type World = {
    // The revocations on each server, and those that the node has read.
    primary: Set[str],
    standby: Set[str],
    read: Set[str],
    isStandbyUp: bool,
    hasLease: bool,
    hasEnded: bool,
    // History: a `revoke` of the parent has returned; and `staleMs` has passed since.
    hasReturned: bool,
    isOverdue: bool,
  }
  type Result = { world: World, outcome: Outcome }

  pure def done(w: World): Result = { world: w, outcome: Done }

  /// A commit that times out in its wait is on the primary all the same, where a repeat finds it.
  pure def revoke(w: World, token: str, setting: str): Result = {
    val waits = true
    val primary = w.primary.union(Set(token))
    if (waits and not(w.isStandbyUp)) { world: { ...w, primary: primary }, outcome: Unavailable }
    else done({
      ...w,
      primary: primary,
      standby: if (waits) primary else w.standby,
      hasReturned: w.hasReturned or token == "parent",
    })
  }

  /// After a failover, the log may be as long as before and say something else.
  pure def poll(w: World): World =
    if (w.primary.contains("parent")) { ...w, hasEnded: true, hasLease: false, read: Set() }
    else { ...w, hasLease: true, read: w.primary }

  pure def perform(w: World, command: Command): Result = match command {
    | Revoke(call) => revoke(w, call.token, call.setting)
    | StandbyDown => done({ ...w, isStandbyUp: false })
    | StandbyUp => done({ ...w, isStandbyUp: true })
    // The old primary stops serving, and the new one gets a standby of its own.
    | Failover => done({ ...w, primary: w.standby, isStandbyUp: true })
    | Tick => done({ ...w, hasLease: false, isOverdue: w.hasReturned })
    | Poll => done(poll(w))
    | Use => { world: w, outcome: if (w.hasEnded) Revoked else if (w.hasLease) Allowed else Unavailable }
    | Redeem =>
      if (w.primary.contains("parent")) { world: w, outcome: Revoked }
      else done({ ...w, hasEnded: false, hasLease: true })
  }

  pure def commands(w: World): Set[Command] =
    tuples(Set("parent", "other"), Set("on", "local"))
      .map(each => Revoke({ token: each._1, setting: each._2 }))
      .union(Set(Failover, Tick, Use))
      .union(Set(if (w.isStandbyUp) StandbyDown else StandbyUp, if (w.hasEnded) Redeem else Poll))

  var world: World
  var last: { command: Command, outcome: Outcome }

  action init = all {
    world' = {
      primary: Set(), standby: Set(), read: Set(), isStandbyUp: true,
      hasLease: true, hasEnded: false, hasReturned: false, isOverdue: false,
    },
    last' = { command: Poll, outcome: Done },
  }

  action step = {
    nondet command = commands(world).oneOf()
    val result = perform(world, command)
    all { world' = result.world, last' = { command: command, outcome: result.outcome } }
  }

  /// Once `revoke` has returned, no use is allowed later than `staleMs`, whatever fails over.
  val revocationOutlivesFailover = last.outcome == Allowed implies not(world.isOverdue)
}
