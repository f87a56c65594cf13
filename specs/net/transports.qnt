/// A request when the global `fetch` is not Node's own, and so may not do what it is asked.
module transports {
  /// "forwards" passes everything on to Node's `fetch`. "deaf" drops the dispatcher and the signal,
  /// as other runtimes and libraries do. "caches" is deaf too, and repeats its latest whole answer.
  /// "follows" is deaf too, and follows redirects even when it is told not to.
  pure val TRANSPORTS = Set("forwards", "deaf", "caches", "follows")

  /// Addresses are 1 and 2, and each has a server. The name leads to address 2.
  type Host = Name | Literal(int)

  /// Each host of `chain` redirects to the one after it.
  type Request = { cap: str, chain: List[Host] }

  /// `Download` reads from the name, and revokes the capability while the body arrives.
  type Command = Start | Fetch(Request) | Download(str)

  /// `served` has the address of each server that saw a request.
  type Effects = { served: List[int], charged: int }
  type Outcome = Allowed(Effects) | OutOfScope(Effects) | Unsupported(Effects) | Revoked(Effects) | Done

  /// `cached` holds the host of the latest whole answer. `isCaught` says that the transport has
  /// been seen to follow a redirect by itself.
  type Memory = { cached: Set[Host], isCaught: bool }

  var transport: str
  var memory: Memory
  var last: { command: Command, outcome: Outcome, wasCaught: bool }

  /// "first" is `hosts` of address 1, and "all" is `hosts` of both addresses and the name. "atFirst"
  /// and "atSecond" ask where a host leads, as `publicHosts` does.
  pure val CAPS = Set("first", "all", "atFirst", "atSecond")
  pure val HOSTS = Set(Name, Literal(1), Literal(2))
  pure val CHAINS = HOSTS.map(h => [h]).union(tuples(HOSTS, HOSTS).map(t => [t._1, t._2]))

  pure def addressOf(host: Host): int = match host { | Name => 2 | Literal(address) => address }

  pure def admits(cap: str, host: Host): bool =
    cap == "all" or addressOf(host) == (if (cap == "atSecond") 2 else 1)

  /// The transport has no say in a lookup that a scope must judge, nor anywhere once it is caught.
  pure def isHandedOver(m: Memory, cap: str, host: Host): bool =
    not(m.isCaught) and (host != Name or Set("first", "all").contains(cap))

  type Progress = { memory: Memory, served: List[int], charged: int, verdict: str }

  pure def hop(kind: str, p: Progress, r: Request, place: int): Progress = {
    val host = r.chain[place]
    val isFinal = place == r.chain.length() - 1
    val sent = { ...p, served: p.served.append(addressOf(host)), charged: 1 }
    if (p.verdict != "allowed") p
    else if (not(admits(r.cap, host))) { ...p, verdict: "outOfScope" }
    else if (not(isHandedOver(p.memory, r.cap, host))) sent
    else if (kind == "caches" and isFinal)
      if (p.memory.cached == Set(host)) { ...p, charged: 1 }
      else { ...sent, memory: { ...p.memory, cached: Set(host) } }
    else if (kind == "follows" and not(isFinal)) {
      ...sent,
      served: sent.served.append(addressOf(r.chain[place + 1])),
      memory: { ...p.memory, isCaught: true },
      verdict: "unsupported",
    }
    else sent
  }

  pure def fetch(kind: str, m: Memory, r: Request): { memory: Memory, outcome: Outcome } = {
    val start = { memory: m, served: [], charged: 0, verdict: "allowed" }
    val first = hop(kind, start, r, 0)
    val end = if (r.chain.length() == 1) first else hop(kind, first, r, 1)
    val effects = { served: end.served, charged: end.charged }
    {
      memory: end.memory,
      outcome:
        if (end.verdict == "allowed") Allowed(effects)
        else if (end.verdict == "outOfScope") OutOfScope(effects)
        else Unsupported(effects),
    }
  }

  pure def download(cap: str): Outcome =
    if (admits(cap, Name)) Revoked({ served: [2], charged: 1 }) else OutOfScope({ served: [], charged: 0 })

  pure val COMMANDS: Set[Command] = CAPS.map(cap => Download(cap))
    .union(tuples(CAPS, CHAINS).map(t => Fetch({ cap: t._1, chain: t._2 })))

  action init = {
    nondet kind = TRANSPORTS.oneOf()
    all {
      transport' = kind,
      memory' = { cached: Set(), isCaught: false },
      last' = { command: Start, outcome: Done, wasCaught: false },
    }
  }

  action step = {
    nondet command = COMMANDS.oneOf()
    val result = match command {
      | Fetch(r) => fetch(transport, memory, r)
      | Download(cap) => { memory: memory, outcome: download(cap) }
      | Start => { memory: memory, outcome: Done }
    }
    all {
      transport' = transport,
      memory' = result.memory,
      last' = { command: command, outcome: result.outcome, wasCaught: memory.isCaught },
    }
  }

  val served: List[int] = match last.outcome {
    | Allowed(e) => e.served | OutOfScope(e) => e.served | Unsupported(e) => e.served | _ => []
  }

  /// An answer is given, from a server or a cache, only if every hop is admitted. It costs one use.
  val answersOnlyAdmitted: bool = match last.command {
    | Fetch(r) => match last.outcome {
        | Allowed(e) => e.charged == 1 and r.chain.indices().forall(i => admits(r.cap, r.chain[i]))
        | _ => true
      }
    | _ => true
  }

  /// No server hears from a capability that does not admit it, but in the one call that shows the
  /// transport to follow redirects by itself. Nothing can tell that sooner.
  val reachesOnlyAdmitted: bool = match last.command {
    | Fetch(r) => (memory.isCaught and not(last.wasCaught))
        or served.indices().forall(i => admits(r.cap, r.chain[i]))
    | _ => true
  }

  val endingCutsDownloads: bool = match last.command {
    | Download(_) => match last.outcome { | Allowed(_) => false | _ => true }
    | _ => true
  }

  observation answersFromCache = last.outcome == Allowed({ served: [], charged: 1 })
  observation refusesWhatIsCached = memory.cached == Set(Literal(2))
    and last.command == Fetch({ cap: "first", chain: [Literal(2)] })
  observation followsAfterCatching = last.wasCaught and served.length() == 2
}
