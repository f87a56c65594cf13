/// Where a capability with a proxy connects, and what the proxy is asked for. Each step stands alone.
module proxies {
  /// The one name leads to address `answer`. `Gateway` is the proxy's own address, and
  /// `Stranger` a server that no capability has been told of.
  type Host = Name | First | Second | Gateway | Stranger

  /// Each host of `chain` redirects to the one after it. If `swapped`, other code has replaced
  /// `http.request`: it drops the agent or socket that it is given, and sends everything to `Stranger`.
  type Call = { cap: str, client: str, chain: List[Host], answer: Host, swapped: bool }

  /// `Rename` is the holder of `cap` naming a proxy of its own at a host.
  type Command = Start | Request(Call) | Rename({ cap: str, at: Host })

  /// `tunnels` is what the proxy was asked for, and `direct` the servers that were reached without it.
  type Effects = { tunnels: Set[Host], direct: Set[Host] }
  type Outcome = Allowed(Effects) | OutOfScope(Effects) | Unsupported | Done

  var last: { command: Command, outcome: Outcome }

  /// The owner named the proxy for the first three, and then added: no scope; `hosts` of the name; a
  /// stand-in for `publicHosts`, where only the first address is public. "plain" is `hosts` of the second
  /// address with no proxy, and "mixed" combines that with "byName".
  pure val CAPS = Set("any", "byName", "onlyFirst", "plain", "mixed")
  pure val TUNNELLERS = Set("fetch", "agent")
  pure val HOSTS = Set(Name, First, Second, Gateway)
  pure val NOTHING: Effects = { tunnels: Set(), direct: Set() }

  pure def goesDirect(cap: str, host: Host): bool = Set("plain", "mixed").contains(cap) and host == Second

  pure def admits(cap: str, host: Host, answer: Host): bool =
    if (cap == "any") host != Gateway
    else if (cap == "onlyFirst") host == First or (host == Name and answer == First)
    else cap != "plain" and host == Name

  /// A scope that judges addresses gets the one that it judged. Otherwise the proxy looks the name up.
  pure def asked(c: Call, host: Host): Host = if (host == Name and c.cap == "onlyFirst") c.answer else host

  pure def hop(sofar: Outcome, c: Call, host: Host): Outcome = match sofar {
    | Allowed(e) =>
        if (goesDirect(c.cap, host)) Allowed({ ...e, direct: e.direct.union(Set(host)) })
        else if (not(admits(c.cap, host, c.answer))) OutOfScope(e)
        else if (TUNNELLERS.contains(c.client)) Allowed({ ...e, tunnels: e.tunnels.union(Set(asked(c, host))) })
        else OutOfScope(e)
    | _ => sofar
  }

  pure def apply(command: Command): Outcome = match command {
    | Request(c) =>
        // An agent would never be asked. A tunnel needs nothing of `http.request`.
        if (c.swapped and c.client == "agent") Unsupported
        else c.chain.foldl(Allowed(NOTHING), (sofar, host) => hop(sofar, c, host))
    | Rename(r) => if (r.cap == "plain" and r.at == Second) Done else OutOfScope(NOTHING)
    | _ => Done
  }

  pure val TRIPS = tuples(TUNNELLERS.union(Set("socket", "datagram")), HOSTS.map(h => [h]))
    .union(tuples(Set(Name, Second), HOSTS).map(t => ("fetch", [t._1, t._2])))

  pure val COMMANDS: Set[Command] = tuples(CAPS, TRIPS, Set(First, Second))
    .map(t => Request({ cap: t._1, client: t._2._1, chain: t._2._2, answer: t._3, swapped: false }))
    .union(tuples(CAPS, TUNNELLERS, Set(Name, Second))
      .map(t => Request({ cap: t._1, client: t._2, chain: [t._3], answer: First, swapped: true })))
    .union(tuples(CAPS, HOSTS).map(t => Rename({ cap: t._1, at: t._2 })))

  action init = last' = { command: Start, outcome: Done }

  action step = {
    nondet command = COMMANDS.oneOf()
    last' = { command: command, outcome: apply(command) }
  }

  val effects: Effects = match last.outcome { | Allowed(e) => e | OutOfScope(e) => e | _ => NOTHING }

  /// Only a part that has no proxy connects directly, and only to its own host.
  val neverSilentlyDirect: bool = match last.command {
    | Request(c) => effects.direct.forall(host => goesDirect(c.cap, host))
    | _ => true
  }

  /// The proxy is asked only for what the part that has it admits, whatever its own resolver would say.
  val tunnelsOnlyAdmitted: bool = match last.command {
    | Request(c) => effects.tunnels.forall(host =>
        Set(First, Second).forall(proxysAnswer => admits(c.cap, host, proxysAnswer)))
    | _ => true
  }

  /// A proxy can be named only where the capability could connect directly.
  val namingAddsNothing: bool = match last.command {
    | Rename(r) => last.outcome == Done implies goesDirect(r.cap, r.at)
    | _ => true
  }

  observation goesBothWays = effects.tunnels != Set() and effects.direct != Set()
  observation refusesRedirect = last.outcome == OutOfScope(effects) and effects.tunnels != Set()
}
