/// @holds eachUseHasItsOwnTicket neverOverspent revocationIsTimely outageIsNoRevocation outageEnds
/// @bounds 1 node, no budget, any number of lost polls
module clusterLeases {
  import cluster.* from "../cluster"
  pure val BOUNDS = { trades: [0], total: 0, steps: Set("tick", "revoke", "poll", "notify", "cut poll"), faults: 0 }
  action init = startAfter(BOUNDS, [])
  action step = stepWithin(BOUNDS)
}

/// @holds eachUseHasItsOwnTicket neverOverspent revocationIsTimely outageIsNoRevocation outageEnds
/// @bounds 1 node, 5 uses, 2 trades, 2 faults
module clusterTrades {
  import cluster.* from "../cluster"
  pure val BOUNDS = { trades: [2], total: 5, steps: Set("release", "cut trade", "late"), faults: 2 }
  action init = startAfter(BOUNDS, [])
  action step = stepWithin(BOUNDS)
}

/// @holds eachUseHasItsOwnTicket neverOverspent revocationIsTimely outageIsNoRevocation outageEnds
/// @bounds 2 nodes, 3 uses, 1 fault
module clusterRace {
  import cluster.* from "../cluster"
  pure val BOUNDS = { trades: [2, 2], total: 3, steps: Set("cut trade", "crash"), faults: 1 }
  action init = startAfter(BOUNDS, [Use(0), Use(1)])
  action step = stepWithin(BOUNDS)
}

/// @holds eachUseHasItsOwnTicket neverOverspent revocationIsTimely outageIsNoRevocation outageEnds
/// @bounds 2 nodes, 2 uses, a recall
module clusterRecall {
  import cluster.* from "../cluster"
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
  import cluster.* from "../cluster"
  pure val BOUNDS = { trades: [2], total: 1, steps: Set("tick", "revoke"), faults: 0 }
  action init = startAfter(BOUNDS, [Tick, Poll(0)])
  action step = stepWithin(BOUNDS)
}
