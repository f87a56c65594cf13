/// One token that several nodes have redeemed. Each node polls the database for a lease, and trades
/// with it for batches of uses. A statement is sent, arrives and is answered in three steps, and the
/// connection may be cut between them. An outage is a run of cuts, or of ticks in which nothing arrives.
/// A notification is lost if `Notify` never happens.
module cluster {
  import ticketTerms.* from "./clusterBudget"

  /// `staleMs`, in ticks. Ages stop there.
  pure val STALE = 2

  type Statement = { node: Node, name: str }
  type Command =
    | Start
    | Use(Node)
    | Release(Node)
    | Revoke
    | Tick
    | Poll(Node)          // its timer fires
    | Notify(Node)
    | Arrive(Statement)   // the database runs it
    | Reply(Statement)
    | Cut(Statement)      // the request or the reply is lost, and the node is told of an error
    | Late({ node: Node, seq: Seq })  // a copy of a trade arrives, and its reply goes nowhere
    | Crash(Node)
  type Outcome = Done | Allowed | Exhausted | Revoked | Unavailable

  /// What an instance explores. Quint would copy the whole spec for constants, which doubles the checking.
  type Bounds = {
    // For each of one or two nodes, the most trades that it gets through.
    trades: List[int],
    // 0 for a token with no budget.
    total: int,
    // The optional kinds of step, which only node 0 takes, and how many of them may be faults of a trade.
    steps: Set[str],
    faults: int,
  }

  type Life = Running | Ended | Crashed
  type Stage = Idle | Sent | Answered
  type Need = Nothing | More | AnyAtAll
  type Offer = { keep: int, hasStock: bool, yields: bool, closes: bool, recalls: bool }

  /// `age` counts from the sending of this poll.
  type Polling = { stage: Stage, age: int, saysRevoked: bool, saysRecalled: bool }
  type Watcher = { leaseAge: int, poll: Polling, isDue: bool, hasNotice: bool }
  type Purse = {
    stage: Stage, offers: List[Offer], isAwaited: bool, need: Need, lowAt: int,
    isRecalled: bool, isClosing: bool, isDry: bool, hasFailed: bool,
  }
  /// A closing trade deletes the row, and `seq` is then 0. A late trade may make it anew, holding `stray`.
  type Row = { seq: Seq, hasStock: bool, isRecalled: bool, wasClosed: bool, stray: int }
  /// `sinceAsked`, `wasReleased` and `sinceRevoked` are history, for the invariants alone.
  type Process = { life: Life, watcher: Watcher, purse: Purse, row: Row, sinceAsked: int, wasReleased: bool }
  /// The database counts `wasted` fewer than the tickets that are left.
  type World = {
    total: int, tickets: Budget, wasted: int, nodes: Node -> Process,
    isRevoked: bool, sinceRevoked: int, faults: int,
  }

  var world: World
  /// The steps that led from redeeming to the initial state.
  var prelude: List[Command]
  /// What the replay compares with the code: the budget as listed, and the statements under way.
  var shown: { left: int, underWay: Set[Statement] }
  var last: { command: Command, outcome: Outcome }

  pure val NO_POLL: Polling = { stage: Idle, age: 0, saysRevoked: false, saysRecalled: false }
  pure val QUIET: Watcher = { leaseAge: 0, poll: NO_POLL, isDue: false, hasNotice: false }

  pure def older(age: int): int = if (age < STALE) age + 1 else age
  pure def atLeastZero(i: int): int = if (i < 0) 0 else i
  pure def lowest(some: Set[Ticket], count: int): Set[Ticket] = some.filter(t => some.filter(u => u < t).size() < count)
  pure def ticketsOf(pairs: Set[(Node, Ticket)], n: Node): Set[Ticket] = pairs.filter(x => x._1 == n).map(x => x._2)
  pure def stockOf(w: World, n: Node): Set[Ticket] = ticketsOf(w.tickets.stock, n)

  pure def withProcess(w: World, n: Node, p: Process): World = { ...w, nodes: w.nodes.set(n, p) }
  pure def withPurse(w: World, n: Node, purse: Purse): World = withProcess(w, n, { ...w.nodes.get(n), purse: purse })
  pure def withWatcher(w: World, n: Node, it: Watcher): World = withProcess(w, n, { ...w.nodes.get(n), watcher: it })

  pure def notified(w: World): World = { ...w, nodes: w.nodes.keys().mapBy(n => {
    pure val p = w.nodes.get(n)
    { ...p, watcher: { ...p.watcher, hasNotice: p.life == Running } }
  }) }

  // The budget.

  /// A node sends a trade whenever it has a reason to, and has none under way.
  pure def trading(w: World, n: Node): World = {
    pure val purse = w.nodes.get(n).purse
    pure val yields = purse.isClosing or purse.isRecalled
    if (purse.stage != Idle or not(yields or purse.need != Nothing)) w
    else {
      pure val after = offered(w.tickets, n, if (yields) stockOf(w, n) else Set())
      pure val offer = {
        keep: after.keeps.filter(x => x._1 == n and x._2 == after.sent.get(n)).size(),
        hasStock: not(yields) and stockOf(w, n) != Set(),
        yields: yields,
        closes: purse.isClosing,
        recalls: not(yields) and purse.need == AnyAtAll,
      }
      withPurse({ ...w, tickets: after }, n, { ...purse, stage: Sent, offers: purse.offers.append(offer) })
    }
  }

  /// A batch is a quarter of what is left. These budgets are below what any node wants.
  pure def batch(offer: Offer, left: int): int = if (offer.yields or left <= 0) 0 else (left + 3) / 4

  pure def recalled(w: World, holders: Set[Node]): World = {
    pure val marked = { ...w, nodes: w.nodes.keys().mapBy(n => {
      pure val p = w.nodes.get(n)
      { ...p, row: { ...p.row, isRecalled: p.row.isRecalled or holders.contains(n) } }
    }) }
    if (marked == w) w else notified(marked)
  }

  /// The world after the database has run a trade, and whether others may yet give uses back.
  pure def tradeRun(w: World, n: Node, seq: Seq): (World, bool) = {
    pure val p = w.nodes.get(n)
    pure val offer = p.purse.offers[seq - 1]
    pure val isIgnored = if (p.row.wasClosed) seq <= p.row.seq or (p.row.seq == 0 and offer.closes) else not(isNew(w.tickets, n, seq))
    if (isIgnored) (w, false)
    else {
      pure val pool = if (p.row.wasClosed) w.tickets.left else leftAfter(w.tickets, n, seq)
      pure val back = if (p.row.wasClosed) p.row.stray - offer.keep else 0
      pure val fresh = batch(offer, pool.size() - w.wasted + back)
      pure val counted =
        if (p.row.wasClosed) { ...w, wasted: w.wasted - back + fresh }
        else { ...w, tickets: traded(w.tickets, n, seq, lowest(pool, fresh)) }
      pure val row =
        if (offer.closes) { seq: 0, hasStock: false, isRecalled: false, wasClosed: true, stray: 0 }
        else {
          ...p.row, seq: seq, hasStock: offer.hasStock or fresh > 0, isRecalled: p.row.isRecalled and offer.hasStock,
          stray: if (p.row.wasClosed) offer.keep + fresh else 0,
        }
      pure val holders = w.nodes.keys().filter(m => offer.recalls and fresh == 0 and m != n and w.nodes.get(m).row.hasStock)
      (recalled(withProcess(counted, n, { ...p, row: row }), holders), holders != Set())
    }
  }

  pure def tradeArrives(w: World, n: Node): World = {
    pure val result = tradeRun(w, n, w.tickets.sent.get(n))
    withPurse(result._1, n, { ...w.nodes.get(n).purse, stage: Answered, isAwaited: result._2 })
  }

  pure def tradeAnswered(w: World, n: Node): World = {
    pure val purse = w.nodes.get(n).purse
    pure val offer = purse.offers[purse.offers.length() - 1]
    pure val after = { ...w, tickets: answered(w.tickets, n, w.tickets.sent.get(n)) }
    pure val hasGained = stockOf(after, n) != stockOf(w, n)
    trading(withPurse(after, n, {
      ...purse, stage: Idle, isAwaited: false, isRecalled: false, hasFailed: false,
      need: if (purse.isAwaited) AnyAtAll else Nothing,
      lowAt: if (hasGained) stockOf(after, n).size() / 2 else 0,
      isClosing: purse.isClosing and not(offer.closes),
      isDry: offer.recalls and not(hasGained) and not(purse.isAwaited),
    }), n)
  }

  pure def tradeCut(w: World, n: Node): World = {
    pure val after = { ...w, tickets: replyLost(w.tickets, n, w.tickets.sent.get(n)), faults: w.faults + 1 }
    trading(withPurse(after, n, { ...w.nodes.get(n).purse, stage: Idle, isAwaited: false, hasFailed: true }), n)
  }

  pure def copyArrives(w: World, n: Node, seq: Seq): World = {
    pure val after = tradeRun(w, n, seq)._1
    pure val isFirst = after.tickets.applied != w.tickets.applied
    { ...after, tickets: if (isFirst) replyLost(after.tickets, n, seq) else after.tickets, faults: w.faults + 1 }
  }

  pure def spend(w: World, n: Node): (World, Outcome) = {
    pure val purse = w.nodes.get(n).purse
    pure val stock = stockOf(w, n)
    if (stock == Set())
      (if (purse.isDry) w else trading(withPurse(w, n, { ...purse, need: AnyAtAll }), n),
       if (purse.hasFailed) Unavailable else Exhausted)
    else {
      pure val after = { ...w, tickets: lowest(stock, 1).fold(w.tickets, (b, t) => used(b, n, t)) }
      pure val low = { ...purse, lowAt: 0, need: if (purse.need == Nothing) More else purse.need }
      (if (stock.size() - 1 > purse.lowAt) after else trading(withPurse(after, n, low), n), Allowed)
    }
  }

  // The lease.

  /// A poll that is under way no longer matters, and stays so.
  pure def stopped(it: Watcher): Watcher = if (it.poll.stage == Idle) QUIET else { ...QUIET, poll: { ...NO_POLL, stage: Sent } }

  /// Its capability ends, and it gives back what it has.
  pure def ended(w: World, n: Node): World = {
    pure val p = w.nodes.get(n)
    pure val purse = { ...p.purse, isClosing: w.total > 0 }
    trading(withProcess(w, n, { ...p, life: Ended, watcher: stopped(p.watcher), sinceAsked: 0, purse: purse }), n)
  }

  /// A poll under way may have been read before the news, so another follows it.
  pure def woken(it: Watcher): Watcher =
    if (it.poll.stage == Idle) { ...it, poll: { ...NO_POLL, stage: Sent } } else { ...it, isDue: true }

  pure def pollOver(it: Watcher): Watcher = {
    pure val idle = { ...it, poll: NO_POLL, isDue: false }
    if (it.isDue) woken(idle) else idle
  }

  pure def pollArrives(w: World, n: Node): World = {
    pure val p = w.nodes.get(n)
    pure val read = { ...p.watcher.poll, stage: Answered, saysRevoked: w.isRevoked, saysRecalled: p.row.isRecalled }
    withWatcher(w, n, { ...p.watcher, poll: read })
  }

  pure def pollAnswered(w: World, n: Node): World = {
    pure val p = w.nodes.get(n)
    pure val poll = p.watcher.poll
    pure val renewed = { ...pollOver(p.watcher), leaseAge: poll.age }
    pure val purse = { ...p.purse, isRecalled: p.purse.isRecalled or poll.saysRecalled }
    if (poll.saysRevoked) ended(withWatcher(w, n, QUIET), n)
    else trading(withProcess(w, n, { ...p, watcher: renewed, purse: purse, sinceAsked: poll.age }), n)
  }

  pure def pollCut(w: World, n: Node): World = withWatcher(w, n, pollOver(w.nodes.get(n).watcher))

  pure def aged(p: Process): Process =
    if (p.life != Running) p
    else {
      pure val poll = if (p.watcher.poll.stage == Idle) NO_POLL else { ...p.watcher.poll, age: older(p.watcher.poll.age) }
      { ...p, watcher: { ...p.watcher, leaseAge: older(p.watcher.leaseAge), poll: poll },
        purse: { ...p.purse, isDry: false }, sinceAsked: older(p.sinceAsked) }
    }

  // Steps.

  pure def attemptUse(w: World, n: Node): (World, Outcome) =
    if (w.nodes.get(n).life == Ended) (w, Revoked)
    // An empty purse asks for more even then.
    else if (w.nodes.get(n).watcher.leaseAge >= STALE)
      (if (w.total > 0 and stockOf(w, n) == Set()) spend(w, n)._1 else w, Unavailable)
    else if (w.total == 0) (w, Allowed)
    else spend(w, n)

  pure def attempt(w: World, c: Command): (World, Outcome) = match c {
    | Use(n) => attemptUse(w, n)
    | Release(n) => (ended(withProcess(w, n, { ...w.nodes.get(n), wasReleased: true }), n), Done)
    | Revoke => (notified({ ...w, isRevoked: true }), Done)
    | Tick => ({
        ...w, nodes: w.nodes.keys().mapBy(n => aged(w.nodes.get(n))), sinceRevoked: if (w.isRevoked) older(w.sinceRevoked) else 0,
      }, Done)
    | Poll(n) => (withWatcher(w, n, woken(w.nodes.get(n).watcher)), Done)
    | Notify(n) => (withWatcher(w, n, { ...woken(w.nodes.get(n).watcher), hasNotice: false }), Done)
    | Arrive(s) => (if (s.name == "poll") pollArrives(w, s.node) else tradeArrives(w, s.node), Done)
    | Reply(s) => (if (s.name == "poll") pollAnswered(w, s.node) else tradeAnswered(w, s.node), Done)
    | Cut(s) => (if (s.name == "poll") pollCut(w, s.node) else tradeCut(w, s.node), Done)
    | Late(x) => (copyArrives(w, x.node, x.seq), Done)
    | Crash(n) => ({
        ...withProcess(w, n, { ...w.nodes.get(n), life: Crashed, watcher: stopped(w.nodes.get(n).watcher) }),
        tickets: crashed(w.tickets, n), faults: w.faults + 1,
      }, Done)
    | Start => (w, Done)
  }

  pure def commandsOf(bounds: Bounds, w: World, n: Node): Set[Command] = {
    pure val p = w.nodes.get(n)
    pure val poll = { node: n, name: "poll" }
    pure val trade = { node: n, name: "trade" }
    pure val steps = if (n == 0) bounds.steps else Set()
    pure val mayFail = w.faults < bounds.faults
    pure val mayTrade = p.purse.offers.length() <= bounds.trades[n]
    pure val copies = p.purse.offers.indices().filter(i => i < bounds.trades[n]).map(i => Late({ node: n, seq: i + 1 }))
    Set(
      (Use(n), p.life != Crashed),
      (Release(n), p.life == Running and steps.contains("release")),
      (Poll(n), p.life == Running and p.watcher.poll.stage == Idle and steps.contains("poll")),
      (Notify(n), p.watcher.hasNotice and steps.contains("notify")),
      (Arrive(poll), p.life == Running and p.watcher.poll.stage == Sent),
      (Reply(poll), p.watcher.poll.stage == Answered),
      (Cut(poll), p.life == Running and p.watcher.poll.stage != Idle and steps.contains("cut poll")),
      (Arrive(trade), p.purse.stage == Sent and mayTrade),
      (Reply(trade), p.purse.stage == Answered and p.life != Crashed),
      (Cut(trade), p.purse.stage != Idle and p.life != Crashed and mayTrade and mayFail and steps.contains("cut trade")),
      (Crash(n), p.life == Running and mayFail and steps.contains("crash"))
    ).filter(x => x._2).map(x => x._1).union(if (mayFail and steps.contains("late")) copies else Set())
  }

  pure def commands(bounds: Bounds, w: World): Set[Command] =
    Set((Tick, bounds.steps.contains("tick")), (Revoke, bounds.steps.contains("revoke") and not(w.isRevoked)))
      .filter(x => x._2).map(x => x._1).union(w.nodes.keys().map(n => commandsOf(bounds, w, n)).flatten())

  /// The nodes have redeemed the token in turn, and each has taken a first batch.
  pure def redeemed(bounds: Bounds): World = {
    pure val nodes = bounds.trades.indices()
    pure val process = {
      life: Running, watcher: QUIET, sinceAsked: 0, wasReleased: false,
      purse: {
        stage: Idle, offers: [], isAwaited: false, need: if (bounds.total > 0) More else Nothing, lowAt: 0,
        isRecalled: false, isClosing: false, isDry: false, hasFailed: false,
      },
      row: { seq: 0, hasStock: false, isRecalled: false, wasClosed: false, stray: 0 },
    }
    pure val blank = {
      total: bounds.total, tickets: issued(nodes, bounds.total), wasted: 0, nodes: nodes.mapBy(_ => process),
      isRevoked: false, sinceRevoked: 0, faults: 0,
    }
    if (bounds.total == 0) blank
    else [0, 1].select(n => nodes.contains(n)).foldl(blank, (w, n) => tradeAnswered(tradeArrives(trading(w, n), n), n))
  }

  action become(w: World, c: Command, outcome: Outcome): bool = all {
    world' = w,
    shown' = {
      left: atLeastZero(w.tickets.left.size() - w.wasted),
      underWay: w.nodes.keys().filter(n => w.nodes.get(n).watcher.poll.stage != Idle).map(n => { node: n, name: "poll" })
        .union(w.nodes.keys().filter(n => w.nodes.get(n).purse.stage != Idle).map(n => { node: n, name: "trade" })),
    },
    last' = { command: c, outcome: outcome },
  }

  action startAfter(bounds: Bounds, steps: List[Command]): bool = all {
    prelude' = steps,
    become(steps.foldl(redeemed(bounds), (w, c) => attempt(w, c)._1), Start, Done),
  }

  action stepWithin(bounds: Bounds): bool = {
    nondet c = commands(bounds, world).oneOf()
    val result = attempt(world, c)
    all { prelude' = prelude, become(result._1, c, result._2) }
  }

  // Invariants.

  /// `clusterBudget.qnt` proves this one, from which the next follows.
  val eachUseHasItsOwnTicket: bool = isPaidFor(world.tickets, world.total)
  val neverOverspent: bool = world.tickets.uses <= world.total

  val revocationIsTimely: bool = last.outcome == Allowed implies world.sinceRevoked < STALE

  def ifRefused(outcome: Outcome, isWarranted: Process => bool): bool = match last.command {
    | Use(n) => last.outcome == outcome implies isWarranted(world.nodes.get(n))
    | _ => true
  }

  val outageIsNoRevocation: bool = ifRefused(Revoked, p => world.isRevoked or p.wasReleased)

  /// One poll and one trade that are answered in time end an outage.
  val outageEnds: bool = ifRefused(Unavailable, p => p.sinceAsked >= STALE or p.purse.hasFailed)

  observation isAllowedAfterRevocation = last.outcome == Allowed and world.isRevoked
  observation isUsedUp = world.total > 0 and world.tickets.uses == world.total and last.outcome == Exhausted
  observation isRefusedWithSomeLeft = last.outcome == Exhausted and world.tickets.left != Set()
  observation givesBackWhenRecalled = world.nodes.keys().exists(n => {
    val offers = world.nodes.get(n).purse.offers
    offers.indices().exists(i => offers[i].yields and not(offers[i].closes))
  })
  observation isWasted = world.wasted > 0
}
