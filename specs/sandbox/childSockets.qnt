/// A confined child reaches another's Unix socket only if its capability names it. It may use a
/// socket of its own wherever it may write. This is a table: each attempt starts from the same files.
module childSockets {
  /// The kernel alone judges the files of a `Child`. The owner serves those of a `ServedChild`.
  type Place = Child | ServedChild
  /// One part of the capability for the network. Every child may also write in `work`.
  type Network = Unscoped | CustomScope | Connects(str) | Listens(str)
  /// `Serve` listens on a new socket, and connects to it.
  type Attempt = Connect(str) | Serve(str)
  type Row = { place: Place, network: Network, attempt: Attempt }
  type Command = Start | Try(Row)
  /// With the daemons that had a connection.
  type Outcome = Allowed(Set[str]) | Refused(Set[str])

  var last: { command: Command, outcome: Outcome }

  /// The sockets on which processes outside the sandbox listen.
  pure val DAEMONS = Set("work/daemon", "out/daemon")
  pure val LINKS = Map("work/toOut" -> "out/daemon")
  pure val NEW = Set("work/new", "out/new")
  pure val WRITABLE = Set("work/daemon", "work/toOut", "work/new")

  pure val NETWORKS = Set(
    Unscoped, CustomScope, Connects("out/daemon"), Connects("out/new"), Listens("out/daemon"), Listens("out/new")
  )
  pure val ATTEMPTS = DAEMONS.union(LINKS.keys()).map(p => Connect(p)).union(NEW.map(p => Serve(p)))

  pure def realOf(p: str): str = if (LINKS.keys().contains(p)) LINKS.get(p) else p

  pure def outcomeOf(r: Row): Outcome = match r.attempt {
    | Connect(p) => if (r.network == Connects(realOf(p))) Allowed(Set(realOf(p))) else Refused(Set())
    | Serve(p) => if (WRITABLE.contains(p) or r.network == Listens(p)) Allowed(Set()) else Refused(Set())
  }

  action init = last' = { command: Start, outcome: Refused(Set()) }

  action step = {
    nondet place = Set(Child, ServedChild).oneOf()
    nondet network = NETWORKS.oneOf()
    nondet attempt = ATTEMPTS.oneOf()
    val tried = { place: place, network: network, attempt: attempt }
    last' = { command: Try(tried), outcome: outcomeOf(tried) }
  }

  val reached: Set[str] = match last.outcome { | Allowed(some) => some | Refused(some) => some }
  val isAllowed: bool = last.outcome == Allowed(reached)
  val row: Row = match last.command {
    | Try(r) => r
    | Start => { place: Child, network: Unscoped, attempt: Connect("") }
  }

  val onlyNamedDaemons: bool = reached.forall(daemon => row.network == Connects(daemon))

  val servesWhereItMay: bool = match row.attempt {
    | Serve(p) => isAllowed == (row.network == Listens(p) or WRITABLE.contains(p))
    | _ => true
  }

  observation followsLinkToNamed = row.attempt == Connect("work/toOut") and isAllowed
  observation servesWithoutWriting = row.attempt == Serve("out/new") and isAllowed
}
