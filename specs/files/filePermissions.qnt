/// Which permission each file operation needs, at each of its paths.
module filePermissions {
  /// `flag` is "" for an operation that is given none.
  type Operation = { name: str, flag: str }

  /// `inside` has one entry for each path, source first. It matters only if the capability is scoped.
  type Attempt = { operation: Operation, held: Set[str], scoped: bool, inside: List[bool] }
  type Command = Start | Call(Attempt)

  /// Each carries the number of uses that the call was charged.
  type Outcome = Allowed(int) | Lacking(int) | OutOfScope(int)

  /// The table has no state. This never changes, and tells the driver how many uses to grant.
  var budget: int
  var last: { command: Command, outcome: Outcome }

  pure val READ = Set("fs.read")
  pure val WRITE = Set("fs.write")
  pure val BOTH = READ.union(WRITE)

  pure val READERS = Set(
    "readFile", "readdir", "opendir", "stat", "lstat", "access", "exists", "realpath", "readlink", "createReadStream", "watch"
  )
  pure val WRITERS = Set(
    "writeFile", "appendFile", "mkdir", "mkdtemp", "rm", "rmdir", "unlink", "symlink", "chmod", "utimes", "truncate",
    "createWriteStream"
  )
  pure val TWO_PATHS = Set("rename", "copyFile", "cp", "link")

  /// The last two are numeric: a descriptor that only reads, but whose opening changes the file.
  pure val FLAGS = Set("r", "w", "a", "r+", "w+", "a+", "O_TRUNC", "O_CREAT")

  pure val OPERATIONS: Set[Operation] = READERS.union(WRITERS).union(TWO_PATHS).map(name => { name: name, flag: "" })
    .union(tuples(Set("open", "readFile", "createReadStream"), FLAGS).map(t => { name: t._1, flag: t._2 }))

  pure def flagNeeds(flag: str): Set[str] = if (flag == "r") READ else if (Set("w", "a").contains(flag)) WRITE else BOTH

  /// A hard link is a second name for the content, so making one needs all that the name could give.
  pure def needs(o: Operation): List[Set[str]] =
    if (o.name == "open") [flagNeeds(o.flag)]
    else if (o.name == "rename") [WRITE, WRITE]
    else if (o.name == "link") [BOTH, WRITE]
    else if (TWO_PATHS.contains(o.name)) [READ, WRITE]
    else if (WRITERS.contains(o.name)) [WRITE]
    else if (o.flag == "") [READ]
    else [READ.union(flagNeeds(o.flag))]

  pure def judge(a: Attempt): Outcome =
    if (needs(a.operation).select(n => not(n.subseteq(a.held))) != []) Lacking(0)
    else if (a.scoped and a.inside.select(isInside => not(isInside)) != []) OutOfScope(0)
    else Allowed(1)

  pure def placings(o: Operation): Set[List[bool]] =
    if (TWO_PATHS.contains(o.name)) tuples(Bool, Bool).map(t => [t._1, t._2]) else Bool.map(b => [b])

  action init = all { budget' = 2, last' = { command: Start, outcome: Allowed(0) } }

  action step = {
    nondet operation = OPERATIONS.oneOf()
    nondet held = BOTH.powerset().oneOf()
    nondet scoped = Bool.oneOf()
    nondet inside = placings(operation).oneOf()
    val attempt = { operation: operation, held: held, scoped: scoped, inside: inside }
    all { budget' = budget, last' = { command: Call(attempt), outcome: judge(attempt) } }
  }

  /// What a call can do, said apart from what it is asked to hold.
  pure def canChange(o: Operation): bool = not(Set("", "r").contains(o.flag)) or WRITERS.union(TWO_PATHS).contains(o.name)
  pure def canReveal(o: Operation): bool =
    READERS.union(Set("copyFile", "cp", "link")).contains(o.name) or not(Set("", "w", "a").contains(o.flag))

  val isAllowed: bool = match last.outcome { | Allowed(_) => true | _ => false }

  val permissionFollowsEffect: bool = match last.command {
    | Call(a) => isAllowed implies and {
        canChange(a.operation) implies a.held.contains("fs.write"),
        canReveal(a.operation) implies a.held.contains("fs.read"),
      }
    | _ => true
  }

  val everyPathIsJudged: bool = match last.command {
    | Call(a) => (isAllowed and a.scoped) implies a.inside.indices().forall(i => a.inside[i])
    | _ => true
  }

  observation isCharged = last.outcome == Allowed(1)
  observation isLacking = last.outcome == Lacking(0)
  observation isOutOfScope = last.outcome == OutOfScope(0)
}
