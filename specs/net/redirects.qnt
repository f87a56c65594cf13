/// Where a request may go, when servers redirect it and a resolver changes its answer.
module redirects {
  /// A URL's host: the one name, or a literal address. Addresses are 1 and 2, and each has a server.
  type Host = Name | Literal(int)

  /// The first lookup of a call gets `first`, and any other gets `later`.
  type Resolver = { first: List[int], later: int }

  /// Each host of `chain` redirects to the one after it.
  type Request = { cap: str, chain: List[Host], resolver: Resolver }
  type Dial = { cap: str, host: Host, resolver: Resolver }

  /// `HangUp` is the servers closing every connection.
  type Command = Start | Fetch(Request) | Connect(Dial) | HangUp

  /// `served` has the server of each hop, and `contacted` every server that saw a connection or a request.
  type Effects = { served: List[int], contacted: Set[int], charged: int }
  type Outcome = Allowed(Effects) | OutOfScope(Effects) | Done

  /// For each capability, the address of its pooled connection to the name, or NONE.
  var pooled: str -> int
  var last: { command: Command, outcome: Outcome }

  pure val NONE = 0

  /// "onlyFirst" is `publicHosts` in a world where address 1 is public. In ours neither is, as "public" shows.
  /// "byName" is `hosts` of the name, and "byAddress" is `hosts` of address 2.
  pure val CAPS = Set("onlyFirst", "public", "byName", "byAddress")
  pure val HOSTS = Set(Name, Literal(1), Literal(2))
  pure val RESOLVERS = Set({ first: [1], later: 2 }, { first: [2], later: 1 }, { first: [2, 1], later: 2 })
  pure val CHAINS = HOSTS.map(h => [h])
    .union(tuples(HOSTS, HOSTS).map(t => [t._1, t._2]))
    .union(HOSTS.map(h => [Name, Name, h]))
    .union(Set([Literal(1), Literal(2), Literal(1)]))

  pure def admits(cap: str, host: Host, address: int): bool =
    if (cap == "onlyFirst") address == 1
    else if (cap == "byName") host == Name
    else cap == "byAddress" and host == Literal(2)

  /// The address that a new connection goes to, or NONE if it is refused.
  pure def dial(cap: str, host: Host, resolver: Resolver): int = {
    val found = match host { | Name => resolver.first | Literal(address) => [address] }
    val admitted = found.select(address => admits(cap, host, address))
    if (admitted == []) NONE else admitted[0]
  }

  type Progress = { pool: str -> int, served: List[int], isRefused: bool }

  pure def hop(p: Progress, r: Request, host: Host): Progress = {
    val kept = if (host == Name) p.pool.get(r.cap) else NONE
    val address = if (kept != NONE) kept else dial(r.cap, host, r.resolver)
    if (p.isRefused or address == NONE) { ...p, isRefused: true }
    else { ...p, served: p.served.append(address), pool: if (host == Name) p.pool.set(r.cap, address) else p.pool }
  }

  pure def outcomeOf(served: List[int], isRefused: bool): Outcome = {
    val effects = {
      served: served,
      contacted: served.foldl(Set(), (seen, address) => seen.union(Set(address))),
      charged: if (served == []) 0 else 1,
    }
    if (isRefused) OutOfScope(effects) else Allowed(effects)
  }

  pure val COMMANDS: Set[Command] = Set(HangUp)
    .union(tuples(CAPS, CHAINS, RESOLVERS).map(t => Fetch({ cap: t._1, chain: t._2, resolver: t._3 })))
    .union(tuples(CAPS, HOSTS, RESOLVERS).map(t => Connect({ cap: t._1, host: t._2, resolver: t._3 })))

  pure def apply(pool: str -> int, command: Command): { pool: str -> int, outcome: Outcome } = match command {
    | Fetch(r) => {
        val end = r.chain.foldl({ pool: pool, served: [], isRefused: false }, (p, host) => hop(p, r, host))
        { pool: end.pool, outcome: outcomeOf(end.served, end.isRefused) }
      }
    | Connect(d) => {
        val address = dial(d.cap, d.host, d.resolver)
        { pool: pool, outcome: outcomeOf(if (address == NONE) [] else [address], address == NONE) }
      }
    | _ => { pool: CAPS.mapBy(_ => NONE), outcome: Done }
  }

  action init = all { pooled' = CAPS.mapBy(_ => NONE), last' = { command: Start, outcome: Done } }

  action step = {
    nondet command = COMMANDS.oneOf()
    val result = apply(pooled, command)
    all { pooled' = result.pool, last' = { command: command, outcome: result.outcome } }
  }

  val served: List[int] = match last.outcome { | Allowed(e) => e.served | OutOfScope(e) => e.served | Done => [] }
  val isRefused: bool = match last.outcome { | OutOfScope(_) => true | _ => false }

  /// No server hears from a capability that does not admit it, by whatever road.
  val reachesOnlyAdmitted: bool = match last.command {
    | Fetch(r) => served.indices().forall(i => admits(r.cap, r.chain[i], served[i]))
    | Connect(d) => served.indices().forall(i => admits(d.cap, d.host, served[i]))
    | _ => true
  }

  val poolsAreAdmitted: bool = CAPS.forall(cap => pooled.get(cap) == NONE or admits(cap, Name, pooled.get(cap)))

  observation followsTwoRedirects = served.length() == 3
  observation refusesRedirect = isRefused and served != []
  observation poolsDiffer = pooled.get("onlyFirst") == 1 and pooled.get("byName") == 2
  observation refusesBesideOpenConnection = match last.command {
    | Fetch(r) => isRefused and r.cap == "onlyFirst" and r.chain == [Name] and pooled.get("byName") == 2
    | _ => false
  }
}
