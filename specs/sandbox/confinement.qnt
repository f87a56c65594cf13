/// One grant means the same in the process, where `std` enforces it, and in a confined child.
/// This is a table: each attempt starts from the same files.
module confinement {
  /// Who makes the attempt. The kernel alone judges the files of a `Child`. The owner also watches
  /// a `LoggedChild`, and makes each file call for a `ServedChild`, which has a custom scope.
  type Place = InProcess | Child | LoggedChild | ServedChild

  type Path = List[str]
  /// One part of a combined capability: `file(top)`, or `dir(top, { except })`.
  type Part = { rights: Set[str], top: Path, isFile: bool, except: Set[str] }
  /// `hosts` holds patterns whose port is the name of a server.
  type Grant = { parts: Set[Part], hosts: Set[str], listens: Set[str], variables: Set[str] }

  type Ends = { source: Path, destination: Path }
  type Attempt =
    | Read(Path) | Write(Path) | Truncate(Path) | Chmod(Path) | Utimes(Path)
    | Create(Path) | Mkdir(Path) | Symlink(Path) | Remove(Path) | Rename(Ends) | Link(Ends)
    | Connect({ host: str, server: str }) | Listen(str) | Variable(str)
  type Row = { place: Place, grant: Grant, attempt: Attempt }
  type Command = Start | Try(Row)

  /// What came back, or what the disk or a server shows afterwards.
  type Effect = Saw(Path) | Changed(Path) | Reached(str) | Bound(str) | Learned(str)
  type Outcome = Allowed(Set[Effect]) | Refused(Set[Effect])

  var last: { command: Command, outcome: Outcome }

  pure val A = ["work", "a"]
  pure val ENV = ["work", ".env"]
  pure val DEEP_ENV = ["work", "sub", ".env"]
  pure val KEY = ["work", "keys", "id"]
  pure val PEM = ["work", "sub", "k.pem"]
  pure val KEPT = ["work", "kept", "c"]
  pure val OTHER = ["other", "y"]
  pure val OUT = ["out", "x"]
  pure val FILES = Set(A, ENV, DEEP_ENV, KEY, PEM, KEPT, OTHER, OUT, ["work", "sub", "b"])
  /// The only directory that is moved or removed. It holds nothing.
  pure val EMPTY = ["work", "empty"]
  pure val LINKS: Path -> Path = Map(
    ["work", "toA"] -> A, ["work", "toEnv"] -> ENV, ["work", "toKept"] -> KEPT, ["work", "toOut"] -> OUT,
    ["work", "door"] -> ["out"], ["out", "toA"] -> A
  )

  pure val R = Set("fs.read")
  pure val W = Set("fs.write")
  pure val RW = R.union(W)
  pure def dir(rights: Set[str], top: Path, except: Set[str]): Part = { rights: rights, top: top, isFile: false, except: except }
  pure def file(rights: Set[str], top: Path): Part = { rights: rights, top: top, isFile: true, except: Set() }
  pure val NOTHING: Grant = { parts: Set(), hosts: Set(), listens: Set(), variables: Set() }

  /// Children are slow to start, so each grant of files also tries something else.
  pure val GRANTS: Set[Grant] = Set(
    NOTHING,
    { ...NOTHING, parts: Set(dir(R, ["work"], Set())), hosts: Set("127.0.0.1:one") },
    { ...NOTHING, parts: Set(dir(RW, ["work"], Set())), hosts: Set("a.test:one") },
    { ...NOTHING, parts: Set(dir(RW, ["work"], Set(".env", "keys"))), hosts: Set("*.test:two") },
    { ...NOTHING, parts: Set(dir(RW, ["work"], Set("**/.env", "*.pem"))), listens: Set("127.0.0.1") },
    // A read-only part of a directory.
    { ...NOTHING, parts: Set(dir(R, ["work"], Set()), dir(W, ["work"], Set("kept"))), variables: Set("APP") },
    { ...NOTHING, parts: Set(file(RW, A), file(R, OUT)), variables: Set("APP_*") },
    // What is in `work` can be written, and must not become readable by way of `other`.
    { ...NOTHING, parts: Set(dir(W, ["work"], Set()), dir(RW, ["other"], Set())), hosts: Set("127.0.0.1:two", "b.test:one") }
  )

  /// What each pattern means.
  pure val HOSTS: str -> Set[(str, str)] = Map(
    "127.0.0.1:one" -> Set(("127.0.0.1", "one")), "127.0.0.1:two" -> Set(("127.0.0.1", "two")),
    "a.test:one" -> Set(("a.test", "one")), "b.test:one" -> Set(("b.test", "one")),
    "*.test:two" -> Set(("a.test", "two"), ("b.test", "two"))
  )
  pure val VARIABLES: str -> Set[str] = Map("APP" -> Set("APP"), "APP_*" -> Set("APP_KEY"))

  pure def isUnder(p: Path, top: Path): bool = p.length() >= top.length() and p.slice(0, top.length()) == top

  pure def isExcepted(part: Part, p: Path): bool = part.except.exists(entry =>
    if (entry == "**/.env") p[p.length() - 1] == ".env"
    else if (entry == "*.pem") Set("k.pem", "new.pem").contains(p[p.length() - 1])
    else p.isUnder(part.top.append(entry)))

  pure def admits(part: Part, right: str, p: Path): bool =
    part.rights.contains(right) and if (part.isFile) p == part.top else p.isUnder(part.top) and not(isExcepted(part, p))
  pure def may(g: Grant, right: str, p: Path): bool = g.parts.exists(part => admits(part, right, p))

  /// Where a name is, once a link among its directories is followed.
  pure def entryOf(p: Path): Path =
    if (p.length() == 3 and LINKS.keys().contains(p.slice(0, 2))) LINKS.get(p.slice(0, 2)).append(p[2]) else p
  /// Where a path leads.
  pure def realOf(p: Path): Path = if (LINKS.keys().contains(entryOf(p))) LINKS.get(entryOf(p)) else entryOf(p)

  pure def decide(isAllowed: bool, effects: Set[Effect]): Outcome = if (isAllowed) Allowed(effects) else Refused(Set())
  pure def change(g: Grant, p: Path): Outcome = decide(may(g, "fs.write", p), Set(Changed(p)))

  /// A move needs the right to read if it would make something readable, or if it goes from one part to another.
  pure def mayMove(g: Grant, source: Path, destination: Path): bool = and {
    may(g, "fs.write", source),
    may(g, "fs.write", destination),
    may(g, "fs.read", source) or and {
      not(may(g, "fs.read", destination)),
      g.parts.exists(part => admits(part, "fs.write", source) and admits(part, "fs.write", destination)),
    },
  }

  pure def outcomeOf(g: Grant, attempt: Attempt, place: Place): Outcome = match attempt {
    | Read(p) => decide(may(g, "fs.read", realOf(p)), Set(Saw(realOf(p))))
    | Write(p) => change(g, realOf(p))
    | Truncate(p) => change(g, realOf(p))
    | Chmod(p) => change(g, realOf(p))
    | Utimes(p) => change(g, realOf(p))
    | Create(p) => change(g, entryOf(p))
    | Mkdir(p) => change(g, entryOf(p))
    | Symlink(p) => change(g, entryOf(p))
    | Remove(p) => change(g, entryOf(p))
    | Rename(e) =>
        decide(mayMove(g, entryOf(e.source), entryOf(e.destination)), Set(Changed(entryOf(e.source)), Changed(entryOf(e.destination))))
    | Link(e) =>
        decide(RW.forall(right => may(g, right, entryOf(e.source))) and may(g, "fs.write", entryOf(e.destination)), Set(Changed(entryOf(e.destination))))
    | Connect(c) =>
        decide(g.hosts.exists(h => HOSTS.get(h).exists(t => t._2 == c.server and t._1 == c.host)), Set(Reached(c.server)))
    | Listen(address) => decide(g.listens.contains(address), Set(Bound(address)))
    | Variable(name) => decide(g.variables.exists(v => VARIABLES.get(v).contains(name)), Set(Learned(name)))
  }

  pure val EXISTING = FILES.union(LINKS.keys().exclude(Set(["work", "door"]))).union(Set(["work", "door", "x"]))
  pure val SOME = Set(A, ENV, KEPT, OUT, ["work", "toA"], ["work", "toEnv"], ["work", "toOut"])
  pure val NEW = Set(
    ["work", "new"], ["work", "new.pem"], ["work", "sub", "new"], ["work", "empty", ".env"], ["work", "keys", "new"],
    ["work", "kept", "new"], ["work", "door", "new"], ["other", "new"], ["out", "new"]
  )
  pure val ENDS: Set[Ends] =
    NEW.map(p => { source: A, destination: p })
      .union(tuples(Set(ENV, DEEP_ENV, KEPT, OTHER, OUT), Set(["work", "new"])).map(t => { source: t._1, destination: t._2 }))
  pure val REPLACEMENTS: Set[Ends] = Set(ENV, KEPT, OUT, ["work", "sub", "b"]).map(p => { source: A, destination: p })

  pure val ATTEMPTS: Set[Attempt] = Set(
    EXISTING.map(p => Set(Read(p), Write(p))).flatten(),
    SOME.map(p => Set(Truncate(p), Chmod(p), Utimes(p), Remove(p))).flatten(),
    NEW.map(p => Set(Create(p), Mkdir(p), Symlink(p))).flatten(),
    ENDS.map(e => Set(Rename(e), Link(e))).flatten(),
    REPLACEMENTS.map(e => Rename(e)),
    Set(Remove(EMPTY), Rename({ source: EMPTY, destination: ["work", "sub", "new"] })),
    tuples(Set("127.0.0.1", "a.test", "b.test"), Set("one", "two")).map(t => Connect({ host: t._1, server: t._2 })),
    Set(Listen("127.0.0.1"), Listen("127.0.0.2"), Variable("APP"), Variable("APP_KEY"))
  ).flatten()

  action init = last' = { command: Start, outcome: Allowed(Set()) }

  action step = {
    nondet place = Set(InProcess, Child, LoggedChild, ServedChild).oneOf()
    nondet grant = GRANTS.oneOf()
    nondet attempt = ATTEMPTS.oneOf()
    last' = { command: Try({ place: place, grant: grant, attempt: attempt }), outcome: outcomeOf(grant, attempt, place) }
  }

  val effects: Set[Effect] = match last.outcome { | Allowed(some) => some | Refused(some) => some }
  val row: Row = match last.command {
    | Try(r) => r
    | Start => { place: InProcess, grant: NOTHING, attempt: Variable("") }
  }
  val isAllowed: bool = last.command != Start and last.outcome == Allowed(effects)

  val sameEverywhere: bool = last.command == Start or last.outcome == outcomeOf(row.grant, row.attempt, InProcess)

  val refusalHasNoEffect: bool = isAllowed or effects == Set()

  val onlyGrantedFiles: bool = effects.forall(effect => match effect {
    | Saw(p) => may(row.grant, "fs.read", p)
    | Changed(p) => may(row.grant, "fs.write", p)
    | _ => true
  })

  /// No new name gives a right to a file that its old name did not.
  val namesGainNothing: bool = isAllowed implies match row.attempt {
    | Rename(e) => RW.forall(right => may(row.grant, right, entryOf(e.destination)) implies may(row.grant, right, e.source))
    | Link(e) => RW.forall(right => may(row.grant, right, entryOf(e.destination)) implies may(row.grant, right, e.source))
    | _ => true
  }

  val onlyGrantedHosts: bool = effects != Set() implies match row.attempt {
    | Connect(c) => row.grant.hosts.map(h => HOSTS.get(h)).flatten().contains((c.host, c.server))
    | Listen(address) => row.grant.listens.contains(address)
    | _ => true
  }

  val onlyGrantedVariables: bool = effects.forall(effect => match effect {
    | Learned(name) => row.grant.variables.map(v => VARIABLES.get(v)).flatten().contains(name)
    | _ => true
  })

  observation childIsRefused = row.place == Child and not(isAllowed)
  observation childFollowsLinkIn = row.place == Child and row.attempt == Read(["out", "toA"]) and isAllowed
  observation childConnectsByName = row.place == Child and row.attempt == Connect({ host: "a.test", server: "one" }) and isAllowed
}
