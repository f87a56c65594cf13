/// @holds eachUseHasItsOwnTicket neverOverspent revocationIsTimely outageIsNoRevocation outageEnds
/// @bounds 1 node, no budget, any number of lost polls
/// @z3 4
module clusterLeases {
  import cluster.* from "./cluster"
  pure val BOUNDS = { trades: [0], total: 0, steps: Set("tick", "revoke", "poll", "notify", "cut poll"), faults: 0 }
  action init = startAfter(BOUNDS, [])
  action step = stepWithin(BOUNDS)
}

/// @holds eachUseHasItsOwnTicket neverOverspent revocationIsTimely outageIsNoRevocation outageEnds
/// @bounds 1 node, 5 uses, 2 trades, 2 faults
module clusterTrades {
  import cluster.* from "./cluster"
  pure val BOUNDS = { trades: [2], total: 5, steps: Set("release", "cut trade", "late"), faults: 2 }
  action init = startAfter(BOUNDS, [])
  action step = stepWithin(BOUNDS)
}

/// @holds eachUseHasItsOwnTicket neverOverspent revocationIsTimely outageIsNoRevocation outageEnds
/// @bounds 2 nodes, 3 uses, 1 fault
module clusterRace {
  import cluster.* from "./cluster"
  pure val BOUNDS = { trades: [2, 2], total: 3, steps: Set("cut trade", "crash"), faults: 1 }
  action init = startAfter(BOUNDS, [Use(0), Use(1)])
  action step = stepWithin(BOUNDS)
}

/// @holds eachUseHasItsOwnTicket neverOverspent revocationIsTimely outageIsNoRevocation outageEnds
/// @bounds 2 nodes, 2 uses, a recall
module clusterRecall {
  import cluster.* from "./cluster"
  pure val BOUNDS = { trades: [2, 4], total: 2, steps: Set("notify"), faults: 0 }
  action init = startAfter(BOUNDS, [
    Use(1), Arrive({ node: 1, name: "trade" }), Reply({ node: 1, name: "trade" }),
    Use(1), Arrive({ node: 1, name: "trade" }),
  ])
  action step = stepWithin(BOUNDS)
}

/// @holds eachUseHasItsOwnTicket neverOverspent revocationIsTimely outageIsNoRevocation outageEnds
/// @bounds 1 node, 1 use, 1 poll, revoked as it trades
module clusterEnding {
  import cluster.* from "./cluster"
  pure val BOUNDS = { trades: [2], total: 1, steps: Set("tick", "revoke"), faults: 0 }
  action init = startAfter(BOUNDS, [Tick, Poll(0)])
  action step = stepWithin(BOUNDS)
}

/// A node lowers its stock only when the trade that gives it back is answered.
/// @violates eachUseHasItsOwnTicket neverOverspent
/// @replace { ...b, stock: lowered, sent:
/// @with { ...b, sent:
/// @replace stock: b.stock.union(gained)
/// @with stock: b.stock.filter(x => x._1 != n or b.keeps.contains((n, seq, x._2))).union(gained)
module clusterLowersStockLate {
  import cluster.* from "./cluster"
  pure val BOUNDS = { trades: [2, 4], total: 2, steps: Set("notify"), faults: 0 }
  action init = startAfter(BOUNDS, [
    Use(1), Arrive({ node: 1, name: "trade" }), Reply({ node: 1, name: "trade" }),
    Use(1), Arrive({ node: 1, name: "trade" }), Reply({ node: 1, name: "trade" }),
    Notify(0), Arrive({ node: 0, name: "poll" }),
  ])
  action step = stepWithin(BOUNDS)
}

/// The database applies a trade that a later one has overtaken.
/// @violates eachUseHasItsOwnTicket
/// @replace seq > b.applied.get(n) and seq <= b.sent.get(n)
/// @with seq != b.applied.get(n) and seq <= b.sent.get(n)
module clusterAppliesOldTrades {
  import cluster.* from "./cluster"
  pure val BOUNDS = { trades: [3], total: 5, steps: Set("late"), faults: 1 }
  action init = startAfter(BOUNDS, [
    Use(0), Arrive({ node: 0, name: "trade" }), Reply({ node: 0, name: "trade" }),
  ])
  action step = stepWithin(BOUNDS)
}

/// A repeated trade is applied twice, and takes back the batch that it gave the first time.
/// @violates eachUseHasItsOwnTicket
/// @replace seq > b.applied.get(n) and seq <= b.sent.get(n)
/// @with seq >= b.applied.get(n) and seq <= b.sent.get(n)
module clusterAppliesTwice {
  import cluster.* from "./cluster"
  pure val BOUNDS = { trades: [1, 2], total: 5, steps: Set("late"), faults: 1 }
  action init = startAfter(BOUNDS, [Use(1)])
  action step = stepWithin(BOUNDS)
}

/// @violates revocationIsTimely
/// @replace leaseAge: poll.age
/// @with leaseAge: 0
module clusterLeasesFromReply {
  import cluster.* from "./cluster"
  pure val BOUNDS = { trades: [0], total: 0, steps: Set("tick", "revoke", "poll", "notify", "cut poll"), faults: 0 }
  action init = startAfter(BOUNDS, [Poll(0)])
  action step = stepWithin(BOUNDS)
}

/// A node that has missed the notification never learns of the revocation.
/// @violates revocationIsTimely
/// @replace saysRevoked: w.isRevoked
/// @with saysRevoked: w.isRevoked and not(p.watcher.hasNotice)
module clusterTrustsNotifications {
  import cluster.* from "./cluster"
  pure val BOUNDS = { trades: [0], total: 0, steps: Set("tick", "revoke", "poll", "notify", "cut poll"), faults: 0 }
  action init = startAfter(BOUNDS, [Revoke])
  action step = stepWithin(BOUNDS)
}

/// @violates outageIsNoRevocation
/// @replace withWatcher(w, n, pollOver(w.nodes.get(n).watcher))
/// @with ended(withWatcher(w, n, QUIET), n)
module clusterEndsInOutage {
  import cluster.* from "./cluster"
  pure val BOUNDS = { trades: [0], total: 0, steps: Set("tick", "revoke", "poll", "notify", "cut poll"), faults: 0 }
  action init = startAfter(BOUNDS, [])
  action step = stepWithin(BOUNDS)
}

/// A lease that has run out is never renewed.
/// @violates outageEnds
/// @replace leaseAge: poll.age
/// @with leaseAge: if (p.watcher.leaseAge >= STALE) STALE else poll.age
module clusterStaysUnavailable {
  import cluster.* from "./cluster"
  pure val BOUNDS = { trades: [0], total: 0, steps: Set("tick", "revoke", "poll", "notify", "cut poll"), faults: 0 }
  action init = startAfter(BOUNDS, [])
  action step = stepWithin(BOUNDS)
}
