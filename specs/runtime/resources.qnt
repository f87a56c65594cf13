/// The life of what is opened through a capability, and the permission that opening it needs.
module resources {
  /// Whether the instance tries each operation with each permission, instead of following a life.
  const IS_TABLE: bool

  /// `Close` is the holder closing the newest resource. `Try` uses a fresh capability that holds only `held`.
  type Command = Start | Open | Close | Revoke | Expire | Try({ operation: str, held: str })
  type Outcome = Done | Allowed | Lacking | Revoked | Expired | Exhausted

  /// One capability: revocable, then expiring, then limited. `keepOpen` is the revocable's option.
  type Life = { kind: str, keepOpen: bool, isRevoked: bool, isExpired: bool, closedByHolder: int }

  var life: Life
  var budget: int
  /// How many resources still work.
  var working: int
  var last: { command: Command, outcome: Outcome }

  pure val USES = 2

  /// Each server has accepted a connection, and a fetch is in the middle of its response.
  pure val KINDS = Set("file", "socket", "server", "httpServer", "udp", "fetch", "child")

  pure val CONNECTING = Set("fetch", "confinedFetch", "connect", "connectTls", "udpSend", "udpConnect")
  pure val LISTENING = Set("listen", "httpListen", "udpBind")
  pure val SPAWNING = Set("spawn", "spawnSync", "execFile", "execFileSync")
  pure val HELD = Set("net", "net.connect", "net.listen", "process", "process.spawn", "process.thread", "fs", "env")

  pure def sufficient(operation: str): Set[str] =
    if (CONNECTING.contains(operation)) Set("net", "net.connect")
    else if (LISTENING.contains(operation)) Set("net", "net.listen")
    else Set("process", "process.spawn")

  pure val COMMANDS: Set[Command] =
    if (IS_TABLE) tuples(CONNECTING.union(LISTENING).union(SPAWNING), HELD).map(t => Try({ operation: t._1, held: t._2 }))
    else Set(Open, Close, Revoke, Expire)

  type Result = { life: Life, budget: int, working: int, outcome: Outcome }

  pure def apply(s: Result, command: Command): Result = match command {
    | Open =>
        if (s.life.isRevoked) { ...s, outcome: Revoked }
        else if (s.life.isExpired) { ...s, outcome: Expired }
        else if (s.budget == 0) { ...s, outcome: Exhausted }
        else {
          ...s,
          budget: s.budget - 1,
          working: s.working + 1,
          outcome: Allowed,
        }
    | Close =>
        if (s.working == 0) s
        else { ...s, working: s.working - 1, life: { ...s.life, closedByHolder: s.life.closedByHolder + 1 } }
    | Revoke => {
        ...s,
        life: { ...s.life, isRevoked: true },
        working: if (s.life.keepOpen) s.working else 0,
      }
    | Expire => { ...s, life: { ...s.life, isExpired: true }, working: 0 }
    | Try(t) => { ...s, outcome: if (sufficient(t.operation).contains(t.held)) Allowed else Lacking }
    | Start => s
  }

  action init = {
    nondet kind = (if (IS_TABLE) Set("file") else KINDS).oneOf()
    nondet keepOpen = (if (IS_TABLE) Set(false) else Set(false, true)).oneOf()
    all {
      life' = { kind: kind, keepOpen: keepOpen, isRevoked: false, isExpired: false, closedByHolder: 0 },
      budget' = USES,
      working' = 0,
      last' = { command: Start, outcome: Done },
    }
  }

  action step = {
    nondet command = COMMANDS.oneOf()
    val result = apply({ life: life, budget: budget, working: working, outcome: Done }, command)
    all {
      life' = result.life,
      budget' = result.budget,
      working' = result.working,
      last' = { command: command, outcome: result.outcome },
    }
  }

  val mustClose: bool = life.isExpired or (life.isRevoked and not(life.keepOpen))

  val endingCloses: bool = mustClose implies working == 0
  val nothingElseCloses: bool = mustClose or working == USES - budget - life.closedByHolder
  val endedOpensNothing: bool = last.outcome == Allowed implies not(life.isRevoked or life.isExpired)

  val listeningIsNotConnecting: bool = match last.command {
    | Try(t) => last.outcome == Allowed implies and {
        t.held == "net.connect" implies not(LISTENING.contains(t.operation)),
        t.held == "net.listen" implies not(CONNECTING.contains(t.operation)),
      }
    | _ => true
  }

  observation outlivesRevocation = IS_TABLE or (life.isRevoked and working == USES)
  observation outlivesBudget = IS_TABLE or (last.outcome == Exhausted and working == USES)
  observation isLacking = not(IS_TABLE) or last.outcome == Lacking
}
