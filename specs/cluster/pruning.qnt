/// `prune` beside a node that reads the log of revocations. The node holds "child", which is below
/// "parent", and "other", which nobody revokes. A poll is one statement: a node with many tokens
/// has no time to ask for each by its id.
module pruning {
  /// In a `Tick`, `staleMs` passes.
  type Command = Revoke(str) | Prune | Tick | Poll | Use(str)
  type Outcome = Done | Removed(int) | BadArgument | Allowed | Revoked | Unavailable

  pure val TOKENS = Set("parent", "child", "other")
  pure val HELD = Set("child", "other")
  pure def chainOf(token: str): Set[str] = if (token == "child") Set("parent", "child") else Set(token)
  pure def isBelow(token: str, ids: Set[str]): bool = chainOf(token).intersect(ids) != Set()

  type Entry = { revision: int, token: str }
  type World = {
    stored: Set[str],
    log: Set[Entry],
    // The revision that the node has read up to.
    cursor: int,
    ended: Set[str],
    hasLease: bool,
    // History: what was revoked; what was so `staleMs` ago; whether a poll was answered since.
    revoked: Set[str],
    overdue: Set[str],
    hasHeard: bool,
  }
  type Result = { world: World, outcome: Outcome }

  pure def done(w: World): Result = { world: w, outcome: Done }
  pure def newest(w: World): int = w.revoked.size()

  pure def revoke(w: World, token: str): Result =
    if (not(w.stored.contains(token))) { world: w, outcome: BadArgument }
    else if (w.revoked.contains(token)) done(w)
    else done({
      ...w,
      revoked: w.revoked.union(Set(token)),
      log: w.log.union(Set({ revision: newest(w) + 1, token: token })),
    })

  pure def prune(w: World): Result = {
    val removed = w.stored.filter(token => token.isBelow(w.revoked))
    val kept = w.log
    { world: { ...w, stored: w.stored.exclude(removed), log: kept }, outcome: Removed(removed.size()) }
  }

  /// A log that no longer goes back to the cursor may lack a revocation, so it renews no lease.
  pure def poll(w: World): World = {
    val news = w.log.filter(entry => entry.revision > w.cursor).map(entry => entry.token)
    val isIntact = w.log.exists(entry => entry.revision == w.cursor)
    {
      ...w,
      cursor: newest(w),
      ended: w.ended.union(HELD.filter(token => token.isBelow(news))),
      hasLease: w.hasLease or isIntact,
      hasHeard: true,
    }
  }

  pure def perform(w: World, command: Command): Result = match command {
    | Revoke(token) => revoke(w, token)
    | Prune => prune(w)
    | Tick => done({ ...w, hasLease: false, hasHeard: false, overdue: w.revoked })
    | Poll => done(poll(w))
    | Use(token) => {
      world: w,
      outcome: if (w.ended.contains(token)) Revoked else if (w.hasLease) Allowed else Unavailable,
    }
  }

  var world: World
  var last: { command: Command, outcome: Outcome }

  action init = all {
    world' = {
      stored: TOKENS, log: Set({ revision: 0, token: "" }), cursor: 0, ended: Set(), hasLease: true,
      revoked: Set(), overdue: Set(), hasHeard: true,
    },
    last' = { command: Poll, outcome: Done },
  }

  action step = {
    nondet command =
      Set(Revoke("parent"), Revoke("child"), Prune, Tick, Poll, Use("child"), Use("other")).oneOf()
    val result = perform(world, command)
    all { world' = result.world, last' = { command: command, outcome: result.outcome } }
  }

  /// A node whose poll was answered within `staleMs` allows each live token, whatever was pruned.
  val pruningRefusesNoLiveToken = HELD.forall(token =>
    (last.command == Use(token) and world.hasHeard and not(token.isBelow(world.revoked)))
      implies last.outcome == Allowed)

  /// A revocation ends all below it within `staleMs`, even if it is pruned before the node reads it.
  val pruningHidesNoRevocation = HELD.forall(token =>
    (last.command == Use(token) and token.isBelow(world.overdue)) implies last.outcome != Allowed)
}
