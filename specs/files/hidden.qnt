/// Hidden paths beside exceptions: both protect, but a hidden path seems to a reader not to exist.
/// This is a table: each attempt starts from the same files.
module hidden {
  /// The names that lead from the directory of every scope.
  type Path = List[str]
  /// `dir(top, { except, hide })`.
  type Scope = { except: Set[str], hide: Set[str] }
  /// One part of a combined capability: `fs` or `fs.read`, within these scopes, oldest first.
  type Part = { canWrite: bool, scopes: List[Scope] }
  type Grant = Set[Part]

  /// `Remove` is `rm -rf`. `Rename` and `Link` give a path the name `new`. `Replace` moves `a` onto it.
  type Attempt =
    | Read(Path) | Stat(Path) | ListNames(Path)
    | Write(Path) | Remove(Path) | Rename(Path) | Link(Path) | Replace(Path)
  type Row = { grant: Grant, attempt: Attempt }
  type Command = Start | Try(Row)
  /// Each file holds its own path. Only `Changed` leaves the disk other than it was.
  type Outcome = Saw(Path) | Found | Names(Set[str]) | Changed | Absent | Refused

  var last: { command: Command, outcome: Outcome }

  pure val FILES: Set[Path] = Set(["a"], [".env"], ["sub", ".env"], ["sub", "b"], ["keys", "id"], ["docs", "c"])
  pure val DIRECTORIES: Set[Path] = Set([], ["sub"], ["keys"], ["docs"])
  pure val LINKS: Path -> Path = Map(["toEnv"] -> [".env"], ["toKeys"] -> ["keys"])
  pure val ALL: Set[Path] = FILES.union(DIRECTORIES).union(LINKS.keys())
  pure val UNMADE: Set[Path] = Set(["docs", ".env"], ["keys", "gone"])

  pure def hiding(entries: Set[str]): Scope = { except: Set(), hide: entries }
  pure def excepting(entries: Set[str]): Scope = { except: entries, hide: Set() }
  pure def writer(scopes: List[Scope]): Part = { canWrite: true, scopes: scopes }
  pure val SECRETS = Set("**/.env", "keys")
  pure val GRANTS: Set[Grant] = Set(
    Set(writer([hiding(SECRETS)])),
    Set(writer([{ except: Set(".env"), hide: SECRETS }])),
    // Combined with a part that allows some of it, that may only read it, and that excepts it.
    Set(writer([hiding(SECRETS)]), writer([hiding(Set("**/.env"))])),
    Set(writer([hiding(SECRETS)]), { canWrite: false, scopes: [hiding(Set("keys"))] }),
    Set(writer([hiding(SECRETS)]), writer([excepting(Set("**/.env"))])),
    // Narrowed, in either order.
    Set(writer([hiding(SECRETS), excepting(Set(".env"))])),
    Set(writer([excepting(Set(".env")), hiding(SECRETS)]))
  )

  pure val READABLE = FILES.union(UNMADE).union(Set(["toEnv"], ["toKeys", "id"]))
  pure val MOVABLE = Set([".env"], ["sub"], ["keys"], ["keys", "id"], ["docs"])
  pure val ATTEMPTS: Set[Attempt] = Set(
    READABLE.map(p => Read(p)),
    Set(["a"], [".env"], ["keys"], ["toEnv"], ["keys", "gone"]).map(p => Stat(p)),
    Set([], ["sub"], ["keys"], ["toKeys"]).map(p => ListNames(p)),
    Set(["a"], [".env"], ["toEnv"]).union(UNMADE).map(p => Write(p)),
    MOVABLE.map(p => Set(Remove(p), Rename(p))).flatten(),
    Set(["a"], [".env"], ["keys", "id"]).map(p => Link(p)),
    Set([".env"], ["docs", ".env"], ["docs", "c"]).map(p => Replace(p))
  ).flatten()

  pure def isUnder(p: Path, top: Path): bool = p.length() >= top.length() and p.slice(0, top.length()) == top
  pure def below(top: Path): Set[Path] = ALL.filter(p => p.isUnder(top))
  pure def entriesOf(top: Path): Set[Path] = below(top).filter(p => p.length() == top.length() + 1)
  pure def nameOf(p: Path): str = p[p.length() - 1]
  pure def realOf(p: Path): Path =
    if (p != [] and LINKS.keys().contains([p[0]])) LINKS.get([p[0]]).concat(p.tail()) else p

  pure def matches(entries: Set[str], p: Path): bool =
    entries.exists(e => if (e == "**/.env") p.indices().exists(i => p[i] == ".env") else p.isUnder([e]))
  pure def excepts(part: Part, p: Path): bool = part.scopes.select(s => matches(s.except, p)) != []
  pure def hides(part: Part, p: Path): bool = part.scopes.select(s => matches(s.hide, p)) != []
  pure def admits(part: Part, p: Path): bool = not(excepts(part, p) or hides(part, p))
  pure def mayRead(g: Grant, p: Path): bool = g.exists(part => admits(part, p))
  pure def mayWrite(g: Grant, p: Path): bool = g.exists(part => part.canWrite and admits(part, p))

  /// The oldest scope that leaves an entry out decides, so narrowing brings no name to light.
  pure def lists(part: Part, p: Path): bool = {
    pure val against = part.scopes.select(s => matches(s.except, p) or matches(s.hide, p))
    against == [] or matches(against[0].except, p)
  }
  pure def namesIn(g: Grant, top: Path): Set[str] =
    entriesOf(top).filter(p => g.exists(part => admits(part, top) and lists(part, p))).map(nameOf)

  pure def reading(g: Grant, p: Path, found: Outcome): Outcome =
    if (mayRead(g, p)) (if (ALL.contains(p)) found else Absent)
    else if (g.exists(part => excepts(part, p))) Refused
    else Absent
  pure def changing(g: Grant, touched: Set[Path]): Outcome =
    if (touched.forall(p => mayWrite(g, p))) Changed else Refused

  pure def outcomeOf(g: Grant, attempt: Attempt): Outcome = match attempt {
    | Read(p) => reading(g, realOf(p), Saw(realOf(p)))
    | Stat(p) => reading(g, realOf(p), Found)
    | ListNames(p) => reading(g, realOf(p), Names(namesIn(g, realOf(p))))
    | Write(p) => changing(g, Set(realOf(p)))
    | Remove(p) => changing(g, below(p))
    | Rename(p) => changing(g, below(p))
    | Link(p) => changing(g, Set(p))
    | Replace(p) => changing(g, Set(["a"], p))
  }

  action init = last' = { command: Start, outcome: Found }

  action step = {
    nondet grant = GRANTS.oneOf()
    nondet attempt = ATTEMPTS.oneOf()
    last' = { command: Try({ grant: grant, attempt: attempt }), outcome: outcomeOf(grant, attempt) }
  }

  def forRow(holds: (Grant, Attempt) => bool): bool =
    match last.command { | Try(row) => holds(row.grant, row.attempt) | Start => true }
  pure def isLeftOut(part: Part, p: Path): bool =
    part.scopes.select(s => matches(s.except.union(s.hide), p)) != []
  /// Every part hides it, and none excepts it.
  pure def isSecret(g: Grant, p: Path): bool = g.forall(part => hides(part, p) and not(excepts(part, p)))

  /// A reader cannot tell a hidden path from one that does not exist.
  val hiddenSeemsAbsent: bool = forRow((g, attempt) => match attempt {
    | Read(p) => isSecret(g, realOf(p)) implies last.outcome == Absent
    | Stat(p) => isSecret(g, realOf(p)) implies last.outcome == Absent
    | ListNames(p) => isSecret(g, realOf(p)) implies last.outcome == Absent
    | _ => true
  })
  /// What the first scope of every part hides is not listed, whatever was added later.
  val hiddenIsUnlisted: bool = forRow((g, attempt) => match attempt {
    | ListNames(top) => match last.outcome {
        | Names(names) => names.forall(name =>
            not(isSecret(g.map(part => { ...part, scopes: [part.scopes[0]] }), realOf(top).append(name))))
        | _ => true
      }
    | _ => true
  })
  /// Nothing that every writing part leaves out is written, lost or given another name.
  val hiddenStaysPut: bool = forRow((g, attempt) => {
    val touched = match attempt {
      | Write(p) => Set(realOf(p)) | Replace(p) => Set(p)
      | Remove(p) => ALL.filter(q => q.isUnder(p)) | Rename(p) => ALL.filter(q => q.isUnder(p)) | Link(p) => Set(p)
      | _ => Set()
    }
    touched.exists(p => g.forall(part => not(part.canWrite) or isLeftOut(part, p))) implies last.outcome == Refused
  })
  /// What one part allows, another cannot hide. Failing that, an exception anywhere is a refusal.
  val allowThenExceptThenHide: bool = forRow((g, attempt) => match attempt {
    | Read(p) =>
        if (g.exists(part => not(isLeftOut(part, realOf(p))))) FILES.contains(realOf(p)) implies last.outcome == Saw(realOf(p))
        else g.exists(part => excepts(part, realOf(p))) implies last.outcome == Refused
    | _ => true
  })

  observation isAbsent = last.outcome == Absent
  observation isRefused = last.outcome == Refused
}
