/// The connections that `fetch` shares among the children of one revocable ancestor.
module connections {
  /// "wide" admits the one name at address 1 or 2, and "narrow" only at 1. `answer` is what a lookup would give.
  type Request = { child: str, answer: int }

  /// `Fetch` reads a whole response, and `Stream` leaves its body arriving. A child that ends is
  /// replaced by a fresh one. `Wait` lets the time pass for which an ended child's connection is kept.
  type Command = Start | Fetch(Request) | Stream(Request) | EndChild(str) | EndAncestor | Wait
  type Outcome = Served({ address: int, isNew: bool }) | OutOfScope | Revoked | Done

  /// `holder` is the child that used it last, or NOBODY once that has ended.
  type Connection = { address: int, holder: str, isBusy: bool }

  /// `known` has the addresses that are connected to, oldest first.
  type World = { pool: List[Connection], known: List[int], isEnded: bool }

  var world: World
  var before: World
  /// What the driver sees: how many connections the servers have, and whose bodies still arrive.
  var connected: int
  var arriving: Set[str]
  var last: { command: Command, outcome: Outcome }

  pure val NOBODY = ""
  pure val CHILDREN = Set("wide", "narrow")
  pure val REQUESTS = Set({ child: "wide", answer: 2 }, { child: "narrow", answer: 1 }, { child: "narrow", answer: 2 })
  pure val EMPTY: World = { pool: [], known: [], isEnded: false }

  pure def admits(child: str, address: int): bool = child == "wide" or address == 1
  pure def setOf(pool: List[Connection]): Set[Connection] = pool.indices().map(i => pool[i])
  pure def busy(w: World): Set[str] = setOf(w.pool).filter(c => c.isBusy).map(c => c.holder)

  pure def keeping(w: World, pool: List[Connection]): World =
    { ...w, pool: pool, known: w.known.select(address => setOf(pool).exists(c => c.address == address)) }

  pure def send(w: World, r: Request, isBusy: bool): { world: World, outcome: Outcome } = {
    val usable = w.known.select(a => admits(r.child, a))
    val address = if (usable == []) r.answer else usable[0]
    val idle = w.pool.indices().filter(i => w.pool[i].address == address and not(w.pool[i].isBusy))
    val taken = idle.fold(-1, (latest, i) => if (i > latest) i else latest)
    val others = if (taken < 0) w.pool else w.pool.slice(0, taken).concat(w.pool.slice(taken + 1, w.pool.length()))
    if (w.isEnded) { world: w, outcome: Revoked }
    else if (usable == [] and not(admits(r.child, address))) { world: w, outcome: OutOfScope }
    else {
      world: {
        ...w,
        pool: others.append({ address: address, holder: r.child, isBusy: isBusy }),
        known: if (w.known.select(a => a == address) == []) w.known.append(address) else w.known,
      },
      outcome: Served({ address: address, isNew: taken < 0 }),
    }
  }

  pure def endChild(w: World, child: str): World = keeping(w,
    w.pool.select(c => not(c.isBusy and c.holder == child))
      .foldl([], (pool, c) => pool.append(if (c.holder == child) { ...c, holder: NOBODY } else c)))

  pure def apply(w: World, command: Command): { world: World, outcome: Outcome } = match command {
    | Fetch(r) => send(w, r, false)
    | Stream(r) => send(w, r, true)
    | EndChild(child) => { world: endChild(w, child), outcome: Done }
    | EndAncestor => { world: { ...keeping(w, []), isEnded: true }, outcome: Done }
    | _ => { world: keeping(w, w.pool.select(c => c.holder != NOBODY)), outcome: Done }
  }

  action become(w: World, command: Command, outcome: Outcome): bool = all {
    world' = w, connected' = w.pool.length(), arriving' = busy(w), last' = { command: command, outcome: outcome },
  }

  action init = all { before' = EMPTY, become(EMPTY, Start, Done) }

  action step = {
    val free = REQUESTS.filter(r => not(arriving.contains(r.child)))
    nondet command = Set(EndAncestor, Wait).union(CHILDREN.map(c => EndChild(c)))
      .union(free.map(r => Fetch(r))).union(free.map(r => Stream(r))).oneOf()
    val result = apply(world, command)
    all { before' = world, become(result.world, command, result.outcome) }
  }

  /// Whoever opened a connection, its holder admits the address that it leads to.
  val reusesOnlyAdmitted: bool = setOf(world.pool).forall(c => c.holder == NOBODY or admits(c.holder, c.address))

  /// No connection is opened beside an idle one to the same address.
  val sharesIdle: bool = match last.outcome {
    | Served(s) => not(s.isNew and setOf(before.pool).exists(c => c.address == s.address and not(c.isBusy)))
    | _ => true
  }

  /// A child's end cuts its own body, and no other connection.
  val endsOnlyItsOwn: bool = match last.command {
    | EndChild(child) => arriving == busy(before).exclude(Set(child))
        and connected == before.pool.length() - busy(before).intersect(Set(child)).size()
    | _ => true
  }

  val ancestorClosesAll: bool = world.isEnded implies connected == 0
  val nothingIsLeft: bool = last.command == Wait implies setOf(world.pool).forall(c => c.holder != NOBODY)

  observation takesOverFromEnded = setOf(before.pool).exists(c => c.holder == NOBODY) and connected == 1 and arriving != Set()
  observation refusesBesideOpenConnection = last.outcome == OutOfScope and connected > 0
  observation twoBodiesArrive = arriving == CHILDREN
}
