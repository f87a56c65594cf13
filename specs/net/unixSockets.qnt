/// Which Unix socket a call reaches under each stack of scopes. A table of single decisions.
module unixSockets {
  /// `scopes` are stacked, oldest first. "own" and "both" are `unixSockets`; "custom" admits every target.
  type Attempt = { scopes: List[str], path: str, call: str }
  type Command = Start | Try(Attempt)
  type Outcome = Done | Reached(str) | OutOfScope

  var last: { command: Command, outcome: Outcome }

  /// Where each way to write a path leads. "replaced" was granted, and has become a link since.
  pure val LEADS = Map(
    "own" -> "own", "relative" -> "own", "linkedDirectory" -> "own",
    "other" -> "other", "replaced" -> "other", "upFromLink" -> "other"
  )
  pure val STACKS: Set[List[str]] = Set(
    [], ["own"], ["both"], ["both", "own"], ["own", "both"],
    ["anyHost"], ["publicHosts"], ["custom"], ["denyList"], ["custom", "own"], ["own", "anyHost"]
  )
  pure val CALLS = Set("connect", "request", "listen")

  pure def admits(scope: str, path: str): bool =
    scope == "both" or (scope == "own" and LEADS.get(path) == "own")

  pure def decide(a: Attempt): Outcome =
    if (a.scopes.select(scope => not(admits(scope, a.path))).length() == 0) Reached(LEADS.get(a.path)) else OutOfScope

  /// The system does not listen at a link.
  pure val ATTEMPTS: Set[Attempt] = tuples(STACKS, LEADS.keys(), CALLS)
    .map(t => { scopes: t._1, path: t._2, call: t._3 })
    .filter(a => not(a.call == "listen" and a.path == "replaced" and a.scopes == []))

  action init = last' = { command: Start, outcome: Done }

  action step = {
    nondet attempt = ATTEMPTS.oneOf()
    last' = { command: Try(attempt), outcome: decide(attempt) }
  }

  def reachedUnder(scopes: Set[str]): bool = match last.command {
    | Try(a) => last.outcome != OutOfScope and a.scopes.select(scope => scopes.contains(scope)).length() > 0
    | Start => false
  }

  val linksDoNotLeadOut: bool = reachedUnder(Set("own")) implies last.outcome == Reached("own")
  val hostScopesAllowNoSocket: bool = not(reachedUnder(Set("anyHost", "publicHosts", "custom", "denyList")))

  observation reachesOther = reachedUnder(Set("both")) and last.outcome == Reached("other")
}
