/// A budget that a database shares out among nodes. Each use is a ticket of its own, where the code
/// keeps only counts. A function that is asked for something impossible changes nothing, so what is
/// proved below holds for any order of calls. `cluster.qnt` moves tickets with these functions alone.
module ticketTerms {
  type Node = int
  type Ticket = int
  /// A node numbers its trades from 1.
  type Seq = int

  type Budget = {
    // In the database: what is left, what each node's row holds, and the latest trade that it applied.
    left: Set[Ticket],
    held: Set[(Node, Ticket)],
    applied: Node -> Seq,
    // In each node: its latest trade, what it has at hand, and what it has spent.
    sent: Node -> Seq,
    stock: Set[(Node, Ticket)],
    spent: Set[(Node, Ticket)],
    // On the way: what each trade keeps, and the fresh tickets in each reply.
    keeps: Set[(Node, Seq, Ticket)],
    replies: Set[(Node, Seq, Ticket)],
    // History: how many uses were allowed, and the ticket that paid for each.
    uses: int,
    paidWith: int -> Ticket,
  }

  pure def issued(nodes: Set[Node], total: int): Budget = {
    left: 1.to(total), held: Set(), applied: nodes.mapBy(_ => 0),
    sent: nodes.mapBy(_ => 0), stock: Set(), spent: Set(),
    keeps: Set(), replies: Set(), uses: 0, paidWith: Map(),
  }

  pure def used(b: Budget, n: Node, t: Ticket): Budget =
    if (not(b.stock.contains((n, t)))) b
    else {
      ...b,
      stock: b.stock.exclude(Set((n, t))),
      spent: b.spent.union(Set((n, t))),
      uses: b.uses + 1,
      paidWith: b.paidWith.put(b.uses + 1, t),
    }

  /// A node sends its next trade. It lets go of `given` first, and keeps all else that it has or has spent.
  pure def offered(b: Budget, n: Node, given: Set[Ticket]): Budget = {
    pure val seq = b.sent.get(n) + 1
    pure val lowered = b.stock.filter(x => not(x._1 == n and given.contains(x._2)))
    pure val kept = lowered.union(b.spent).filter(x => x._1 == n).map(x => (n, seq, x._2))
    { ...b, stock: lowered, sent: b.sent.set(n, seq), keeps: b.keeps.union(kept) }
  }

  pure def isNew(b: Budget, n: Node, seq: Seq): bool = seq > b.applied.get(n) and seq <= b.sent.get(n)

  /// What is left once the database has taken back all that a trade does not keep.
  pure def leftAfter(b: Budget, n: Node, seq: Seq): Set[Ticket] =
    b.left.union(b.held.filter(x => x._1 == n and not(b.keeps.contains((n, seq, x._2)))).map(x => x._2))

  /// A trade reaches the database: in order, late or once more. It takes those of `wanted` that are left.
  pure def traded(b: Budget, n: Node, seq: Seq, wanted: Set[Ticket]): Budget = {
    pure val fresh = leftAfter(b, n, seq).intersect(wanted)
    if (not(isNew(b, n, seq))) b
    else {
      ...b,
      left: leftAfter(b, n, seq).exclude(fresh),
      held: b.held.filter(x => x._1 != n or b.keeps.contains((n, seq, x._2))).union(fresh.map(t => (n, t))),
      applied: b.applied.set(n, seq),
      replies: b.replies.union(fresh.map(t => (n, seq, t))),
    }
  }

  pure def replyLost(b: Budget, n: Node, seq: Seq): Budget =
    { ...b, replies: b.replies.filter(x => not(x._1 == n and x._2 == seq)) }

  /// A reply reaches its node, which heeds it only if it has sent nothing since.
  pure def answered(b: Budget, n: Node, seq: Seq): Budget = {
    pure val gained = b.replies.filter(x => x._1 == n and x._2 == seq and seq == b.sent.get(n)).map(x => (n, x._3))
    { ...replyLost(b, n, seq), stock: b.stock.union(gained) }
  }

  pure def crashed(b: Budget, n: Node): Budget = { ...b, stock: b.stock.filter(x => x._1 != n) }

  /// The uses are numbered, and each was paid with a different one of `total` tickets. So there are at most `total`.
  pure def isPaidFor(b: Budget, total: int): bool = and {
    b.uses >= 0,
    b.paidWith.keys() == 1.to(b.uses),
    b.paidWith.keys().forall(i => 1.to(total).contains(b.paidWith.get(i))),
    b.paidWith.keys().forall(i => b.paidWith.keys().forall(j => b.paidWith.get(i) == b.paidWith.get(j) implies i == j)),
  }
}

/// No ticket is spent twice, for any number of nodes, any budget and any sizes of batch. Any trade that
/// was ever sent may arrive at any time, any number of times, or never.
module clusterBudget {
  import ticketTerms.*

  const NODES: Set[Node]
  const BUDGET: int

  var budget: Budget

  action init = budget' = issued(NODES, BUDGET)

  action step = {
    nondet n = NODES.oneOf()
    nondet t = 1.to(BUDGET).oneOf()
    nondet some = 1.to(BUDGET).powerset().oneOf()
    nondet seq = 0.to(budget.sent.get(n)).oneOf()
    any {
      budget' = used(budget, n, t),
      budget' = offered(budget, n, some),
      budget' = traded(budget, n, seq, some),
      budget' = answered(budget, n, seq),
      budget' = replyLost(budget, n, seq),
      budget' = crashed(budget, n),
    }
  }

  val eachUseHasItsOwnTicket: bool = isPaidFor(budget, BUDGET)

  // What induction needs besides.

  val owned = budget.stock.union(budget.spent)

  val isWellFormed: bool = and {
    budget.sent.keys() == NODES,
    budget.applied.keys() == NODES,
    NODES.forall(n => 0 <= budget.applied.get(n) and budget.applied.get(n) <= budget.sent.get(n)),
    budget.left.subseteq(1.to(BUDGET)),
    budget.held.forall(x => NODES.contains(x._1) and 1.to(BUDGET).contains(x._2)),
    budget.keeps.forall(x => NODES.contains(x._1) and x._2 <= budget.sent.get(x._1)),
    budget.replies.forall(x => NODES.contains(x._1) and x._2 <= budget.applied.get(x._1)),
  }

  val isInOnePlace: bool = and {
    budget.held.forall(x => not(budget.left.contains(x._2))),
    budget.held.forall(x => budget.held.forall(y => x._2 == y._2 implies x == y)),
    owned.subseteq(budget.held),
    budget.stock.forall(x => not(budget.spent.contains(x))),
    budget.paidWith.keys().forall(i => budget.spent.exists(x => x._2 == budget.paidWith.get(i))),
  }

  /// Whichever trade arrives next, it takes back nothing that its node has or has spent.
  val tradesKeepWhatIsOwned: bool =
    owned.forall(x => (budget.applied.get(x._1) + 1).to(budget.sent.get(x._1)).forall(seq => budget.keeps.contains((x._1, seq, x._2))))

  val repliesAreFresh: bool = budget.replies.forall(x =>
    x._2 == budget.sent.get(x._1) implies budget.held.contains((x._1, x._3)) and not(owned.contains((x._1, x._3))))

  val allLaws: bool = and { isWellFormed, isInOnePlace, tradesKeepWhatIsOwned, repliesAreFresh, eachUseHasItsOwnTicket }
}
