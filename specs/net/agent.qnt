/// The pool of a confined agent. Its capability combines two parts, which allow the same server and
/// each have a budget and a revocation of their own. The pool has room for one socket, so requests queue.
module agent {
  /// The uses of each part, in the order in which the parts are tried.
  const USES: int -> int

  /// `Request` and `Upgrade` go to the server, which holds them until `Finish`. `Stray` goes out of scope.
  type Command = Start | Request | Upgrade | Stray | Finish | Revoke(int)
  type Outcome = Done | Allowed | OutOfScope | Revoked | Exhausted

  /// A request that was allowed, and the part that paid for it.
  type Call = { part: int, upgrades: bool }

  type Pool = {
    budget: int -> int,
    revoked: Set[int],
    // The first has the socket, and the others wait for it.
    calls: List[Call],
    // The part that the socket in the pool closes with, or NOBODY if there is no socket.
    owner: int,
    // The owners of the sockets that an upgrade took out of the pool.
    upgraded: List[int],
    // History: the part that paid for the latest request that was sent, and counts of events.
    latest: int,
    allowed: int,
    sent: int,
    connected: int,
    released: int,
    finished: int,
    cut: int,
  }

  var pool: Pool
  /// What the driver can see: `open` and `sent` at the server, `cut` as errors with the ending's code.
  var seen: { budget: List[int], open: int, connected: int, sent: int, cut: int }
  var last: { command: Command, outcome: Outcome }

  pure val NOBODY = 0
  pure val PARTS = Set(1, 2)

  pure def inForce(p: Pool): Set[int] = PARTS.filter(part => not(p.revoked.contains(part)) and p.budget.get(part) > 0)
  pure def refusal(p: Pool): Outcome = if (p.revoked == Set()) Exhausted else Revoked

  /// The first call, if there is one, takes the socket over or opens one.
  pure def send(p: Pool): Pool =
    if (p.calls.length() == 0) p
    else {
      ...p,
      owner: p.calls.head().part,
      latest: p.calls.head().part,
      sent: p.sent + 1,
      connected: if (p.owner == NOBODY) p.connected + 1 else p.connected,
    }

  pure def request(p: Pool, upgrades: bool): (Pool, Outcome) =
    if (inForce(p) == Set()) (p, refusal(p))
    else {
      pure val part = if (inForce(p).contains(1)) 1 else 2
      pure val paid = p.budget.setBy(part, uses => uses - 1)
      pure val added = { ...p, budget: paid, allowed: p.allowed + 1, calls: p.calls.append({ part: part, upgrades: upgrades }) }
      if (p.calls.length() == 0) (send(added), Allowed) else (added, Allowed)
    }

  pure def finish(p: Pool): Pool =
    if (p.calls.length() == 0) p
    else if (p.calls.head().upgrades)
      send({ ...p, calls: p.calls.tail(), owner: NOBODY, upgraded: p.upgraded.append(p.owner), released: p.released + 1 })
    else send({ ...p, calls: p.calls.tail(), finished: p.finished + 1 })

  pure def revoke(p: Pool, part: int): Pool = {
    pure val calls = p.calls.select(call => call.part != part)
    pure val upgraded = p.upgraded.select(owner => owner != part)
    pure val cut = p.calls.length() - calls.length() + p.upgraded.length() - upgraded.length()
    pure val rest = { ...p, revoked: p.revoked.union(Set(part)), calls: calls, upgraded: upgraded, cut: p.cut + cut }
    if (p.owner == part) send({ ...rest, owner: NOBODY, released: p.released + 1 }) else rest
  }

  pure def apply(p: Pool, command: Command): (Pool, Outcome) = match command {
    | Request => request(p, false)
    | Upgrade => request(p, true)
    | Stray => (p, if (inForce(p) == Set()) refusal(p) else OutOfScope)
    | Finish => (finish(p), Done)
    | Revoke(part) => (revoke(p, part), Done)
    | Start => (p, Done)
  }

  action become(p: Pool, command: Command, outcome: Outcome): bool = all {
    pool' = p,
    seen' = {
      budget: [p.budget.get(1), p.budget.get(2)],
      open: p.upgraded.length() + (if (p.owner == NOBODY) 0 else 1),
      connected: p.connected,
      sent: p.sent,
      cut: p.cut,
    },
    last' = { command: command, outcome: outcome },
  }

  action init = become({
    budget: USES, revoked: Set(), calls: [], owner: NOBODY, upgraded: [],
    latest: NOBODY, allowed: 0, sent: 0, connected: 0, released: 0, finished: 0, cut: 0,
  }, Start, Done)

  action step = {
    nondet command = Set(Request, Upgrade, Stray, Finish, Revoke(1), Revoke(2)).oneOf()
    val result = apply(pool, command)
    become(result._1, command, result._2)
  }

  /// Also one that reuses a socket.
  val eachRequestIsOneUse: bool =
    pool.allowed == PARTS.fold(0, (sum, part) => sum + USES.get(part) - pool.budget.get(part))

  /// Whether it is busy or idle.
  val endingClosesSocket: bool = pool.owner != NOBODY implies not(pool.revoked.contains(pool.latest))
  val endingFailsRequests: bool = pool.calls.select(call => pool.revoked.contains(call.part)).length() == 0
  val endingClosesUpgraded: bool = pool.upgraded.select(owner => pool.revoked.contains(owner)).length() == 0

  /// A socket is opened only in place of one that an ending or an upgrade took.
  val socketsAreReused: bool = pool.connected <= pool.released + 1

  observation reusesAcrossParts = pool.connected == 1 and pool.owner == 2 and pool.revoked == Set(1) and pool.finished > 0
  observation queueOutlivesSibling = pool.cut > 0 and pool.calls.length() == 2
  observation refusedWhileIdle = last.outcome == Exhausted and pool.owner != NOBODY and pool.calls.length() == 0
}
