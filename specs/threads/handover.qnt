/// Each restriction means the same in a worker, and in a worker's worker, as where it was made.
/// The capability is scoped to the target "in", and has one restriction, of the kind in `world`.
module handover {
  type Command =
    | Start
    | Use(str)   // in the worker, on this target
    | UseTwice   // one call through two capabilities that share the restriction
    | UseHere
    | UseUnheard // while the log's thread never answers
    | Flood      // more refusals than may be on their way, while the log's thread is busy
    | Open | Close | Revoke | Approve | Lapse | BreakSink | Describe | Stop
  type Outcome =
    | Done | Allowed
    | Refused({ code: str, reason: str })
    | Named(str)
    | Flooded({ counted: int, delivered: int, whenFull: str, whenRead: str })

  type World = {
    kind: str, depth: int, isRunning: bool,
    isEnded: bool, isApproved: bool, isSinkBroken: bool, left: int,
    resource: str,   // "none", "open" or "ended"
    log: List[str],  // the outcome of each attempt that the log holds
    heard: int,      // how many entries the sink was given
  }

  var world: World
  var view: { left: int, resource: str, log: List[str], heard: int }
  var last: { command: Command, outcome: Outcome }

  pure val WINDOW = 100000

  pure val NAMES: str -> str = Map(
    "revocable" -> "revocable", "keepOpen" -> "revocable", "approval" -> "1 of 1 approvals",
    "budget" -> "limited", "lasting" -> "expiring", "brief" -> "expiring",
    "log" -> "logged", "sink" -> "logged", "flood" -> "logged"
  )

  pure def refused(code: str, reason: str): Outcome = Refused({ code: code, reason: reason })
  pure def isLogged(w: World): bool = Set("log", "sink").contains(w.kind)

  pure def verdict(w: World, target: str): Outcome =
    if (w.isEnded and w.kind == "brief") refused("Expired", "it expired")
    else if (w.isEnded) refused("Revoked", "it was revoked (enough)")
    else if (w.kind == "budget" and w.left == 0) refused("Exhausted", "its budget of 2 is used up")
    else if (w.kind == "approval" and not(w.isApproved)) refused("Unapproved", "it needs 1 of its 1 approvers to approve")
    else if (target != "in") refused("OutOfScope", "it is out of scope")
    else if (w.isSinkBroken) refused("Unapproved", "The log's sink threw.")
    else Allowed

  pure def codeOf(o: Outcome): str = match o { | Refused(r) => r.code | _ => "Allowed" }

  pure def used(w: World, o: Outcome): World = {
    ...w,
    left: if (w.kind == "budget" and o == Allowed) w.left - 1 else w.left,
    log: if (isLogged(w)) w.log.append(codeOf(o)) else w.log,
    // A sink that refuses a use hears of the use, and then of the refusal.
    heard: if (w.kind != "sink") 0 else if (codeOf(o) == "Unapproved") w.heard + 2 else w.heard + 1,
  }

  pure def commands(w: World): Set[Command] = {
    pure val some = if (w.log.length() == 0) Set(Use("in")) else if (w.log.length() == 1) Set(Use("out")) else Set()
    pure val resource = if (w.resource == "none" and not(w.isEnded)) Set(Open) else if (w.resource == "open") Set(Close) else Set()
    if (not(w.isRunning)) Set()
    else if (Set("revocable", "keepOpen").contains(w.kind)) resource.union(Set(Use("in"), Revoke, Describe))
    else if (w.kind == "approval") Set(Use("in"), Approve, Describe)
    else if (w.kind == "budget") if (w.left == 2) Set(UseTwice) else Set(Use("in"), Use("out"), UseHere, Describe)
    else if (w.kind == "lasting") Set(Use("in"), Use("out"), Describe)
    else if (w.kind == "brief") if (w.isEnded) Set(Use("in")) else Set(Lapse)
    else if (w.kind == "log") if (w.log.length() == 2) Set(Stop) else some.union(Set(Describe))
    else if (w.kind == "flood") Set(Flood)
    else if (w.log.length() < 2) some
    else if (not(w.isSinkBroken)) Set(BreakSink)
    else if (w.log.length() == 2) Set(Use("in"))
    else if (w.depth == 1) Set(UseUnheard)
    else Set(Stop)
  }

  pure def attempt(w: World, c: Command): (World, Outcome) = {
    pure val inside = (used(w, verdict(w, "in")), verdict(w, "in"))
    match c {
      | Use(target) => (used(w, verdict(w, target)), verdict(w, target))
      | UseTwice => inside
      | UseHere => inside
      | UseUnheard => {
          pure val o = refused("Unapproved", "The log's thread did not answer within 5000 ms.")
          ({ ...used(w, o), isRunning: false }, o)
        }
      // Refusals past the window are counted and not sent. A use waits for room, or is refused.
      | Flood => ({ ...w, isRunning: false },
          Flooded({ counted: WINDOW + 4, delivered: WINDOW, whenFull: "Unapproved", whenRead: "Allowed" }))
      | Open => ({ ...w, resource: "open" }, Done)
      | Close => ({ ...w, resource: "none" }, Done)
      | Revoke => ({ ...w, isEnded: true, resource: if (w.resource == "open" and w.kind != "keepOpen") "ended" else w.resource }, Done)
      | Lapse => ({ ...w, isEnded: true }, Done)
      | Approve => ({ ...w, isApproved: true }, Done)
      | BreakSink => ({ ...w, isSinkBroken: true }, Done)
      | Describe => (w, Named(NAMES.get(w.kind)))
      | Stop => ({ ...w, isRunning: false }, Done)
      | Start => (w, Done)
    }
  }

  action become(w: World, c: Command, o: Outcome): bool = all {
    world' = w,
    view' = { left: w.left, resource: w.resource, log: w.log, heard: w.heard },
    last' = { command: c, outcome: o },
  }

  action init = {
    nondet place = tuples(NAMES.keys(), Set(1, 2)).exclude(Set(("flood", 2))).oneOf()
    become({
      kind: place._1, depth: place._2, isRunning: true, isEnded: false, isApproved: false, isSinkBroken: false,
      left: if (place._1 == "budget") 2 else 0, resource: "none", log: [], heard: 0,
    }, Start, Done)
  }

  action step = {
    nondet c = commands(world).oneOf()
    val result = attempt(world, c)
    become(result._1, c, result._2)
  }

  /// Nothing is allowed in a worker that the restriction's own thread would refuse.
  val noWiderThere: bool = last.outcome == Allowed implies and {
    not(world.isEnded), not(world.isSinkBroken), world.left >= 0,
    world.kind == "approval" implies world.isApproved,
    last.command != Use("out"),
  }

  observation isEndedTwoDown = world.depth == 2 and world.resource == "ended"
}
