/// Exceptions of a directory scope: patterns, paths that pass through one, and trees that hold one.
module exceptions {
  /// A trace ends once this many steps have changed the tree.
  const MAX_CHANGES: int

  /// The names that lead from the scope's directory.
  type Path = List[str]
  type Node = Directory | File(str) | Link(Path)
  type Tree = Path -> Node
  type Ends = { source: Path, destination: Path }
  type Command = Start | Read(Path) | Remove(Path) | Rename(Ends) | Copy(Ends) | HardLink(Ends)
  type Outcome = Done | Content(str) | OutOfScope

  var tree: Tree
  var changes: int
  var last: { command: Command, outcome: Outcome }

  /// The scope has `except: ["keys", "**/.env", "certs/*.pem", "a/*/b", "tmp*/"]`.
  /// Each excepted file says "secret". Only `keys/id` leads to the file that says "behind keys".
  pure val FIRST_TREE: Tree = Map(
    ["keys"] -> Directory, ["keys", "id"] -> Link(["target"]), ["target"] -> File("behind keys"),
    ["alias"] -> Link(["keys", "id"]),
    ["src"] -> Directory, ["src", "lib"] -> Directory, ["src", "lib", ".env"] -> File("secret"),
    ["certs"] -> Directory, ["certs", "k.pem"] -> File("secret"),
    ["a"] -> Directory, ["a", "x"] -> Directory, ["a", "x", "b"] -> File("secret"),
    ["docs"] -> Directory, ["docs", "b"] -> File("plain"),
    ["site"] -> Directory, ["site", "k.pem"] -> File("plain")
  )
  pure val SOURCES: Set[Path] = Set(
    ["src"], ["src", "lib", ".env"], ["certs"], ["certs", "k.pem"], ["a"], ["a", "x"],
    ["docs"], ["docs", "b"], ["site"], ["site", "k.pem"], ["new"]
  )
  pure val DESTINATIONS: Set[Path] = Set(["new"], ["tmp1"], ["a", "y"], ["certs", "new.pem"], ["src", ".env"])
  pure val DETOURS: Set[Path] = Set(["keys", "id"], ["alias"], ["keys", "..", "target"], ["a", "..", "alias"], ["a", "..", "a", "x", "b"])

  pure def isUnder(p: Path, top: Path): bool = p.length() >= top.length() and p.slice(0, top.length()) == top
  pure def parentOf(p: Path): Path = p.slice(0, p.length() - 1)
  pure def rebased(p: Path, e: Ends): Path = e.destination.concat(p.slice(e.source.length(), p.length()))
  pure def below(t: Tree, top: Path): Set[Path] = t.keys().filter(p => p.isUnder(top))
  pure def isFile(n: Node): bool = match n { | File(_) => true | _ => false }

  pure def matchesPattern(p: Path, n: Node): bool = or {
    p.indices().exists(i => p[i] == ".env"),
    p.length() >= 2 and p[0] == "certs" and Set("k.pem", "new.pem").contains(p[1]),
    p.length() >= 3 and p[0] == "a" and p[2] == "b",
    p.indices().exists(i => p[i] == "tmp1" and (i < p.length() - 1 or n == Directory)),
  }
  /// Whether a node at this real path is an exception, or is in one.
  pure def isExcepted(p: Path, n: Node): bool = p.isUnder(["keys"]) or matchesPattern(p, n)

  /// Each place that a path visits, in order. Links here are last names, and no chain has three.
  pure def route(t: Tree, p: Path): List[Path] = {
    pure val walked = p.foldl([[]], (seen, name) => {
      pure val here = seen[seen.length() - 1]
      seen.append(if (name == "..") parentOf(here) else here.append(name))
    })
    range(0, 2).foldl(walked.tail(), (seen, _) =>
      match t.get(seen[seen.length() - 1]) { | Link(target) => seen.append(target) | _ => seen })
  }

  type Result = { tree: Tree, outcome: Outcome }
  pure def refused(t: Tree): Result = { tree: t, outcome: OutOfScope }

  pure def read(t: Tree, p: Path): Result = {
    pure val visited = route(t, p)
    pure val real = visited[visited.length() - 1]
    if (visited.select(q => q != [] and isExcepted(q, t.get(q))) != []) refused(t)
    else { tree: t, outcome: match t.get(real) { | File(text) => Content(text) | _ => Done } }
  }

  pure def without(t: Tree, top: Path): Tree = t.keys().exclude(t.below(top)).mapBy(p => t.get(p))
  pure def holdsException(t: Tree, top: Path): bool = t.below(top).exists(p => isExcepted(p, t.get(p)))

  /// All that is below the source gets a second name. Neither name may be excepted.
  pure def carry(t: Tree, e: Ends, keepsSource: bool): Result = {
    pure val judged = t.below(e.source)
    pure val copied = t.below(e.source).fold(t, (u, p) => u.put(p.rebased(e), t.get(p)))
    if (judged.exists(p => isExcepted(p, t.get(p)) or isExcepted(p.rebased(e), t.get(p)))) refused(t)
    else { tree: if (keepsSource) copied else copied.without(e.source), outcome: Done }
  }

  pure def apply(t: Tree, command: Command): Result = match command {
    | Start => { tree: t, outcome: Done }
    | Read(p) => read(t, p)
    | Remove(p) => if (t.holdsException(p)) refused(t) else { tree: t.without(p), outcome: Done }
    | Rename(e) => carry(t, e, false)
    | Copy(e) => carry(t, e, true)
    | HardLink(e) => carry(t, e, true)
  }

  /// Only calls that Node itself would complete: `files` has the errors.
  pure def attempts(t: Tree): Set[Command] = {
    pure val sources = SOURCES.intersect(t.keys())
    pure val ends = tuples(sources, DESTINATIONS.exclude(t.keys()))
      .filter(e => not(e._2.isUnder(e._1)) and (e._2.length() == 1 or t.keys().contains(parentOf(e._2))))
      .map(e => { source: e._1, destination: e._2 })
    Set(
      t.keys().filter(p => isFile(t.get(p)) and p != ["target"]).map(p => Read(p)),
      DETOURS.filter(p => p[0] != "a" or t.keys().contains(["a", "x", "b"])).map(p => Read(p)),
      sources.map(p => Remove(p)),
      ends.map(e => Set(Rename(e), Copy(e))).flatten(),
      ends.filter(e => isFile(t.get(e.source))).map(e => HardLink(e))
    ).flatten()
  }

  action init = all { tree' = FIRST_TREE, changes' = 0, last' = { command: Start, outcome: Done } }

  action step = all {
    changes < MAX_CHANGES,
    nondet command = attempts(tree).oneOf()
    val result = apply(tree, command)
    all {
      tree' = result.tree,
      changes' = if (result.tree == tree) changes else changes + 1,
      last' = { command: command, outcome: result.outcome },
    },
  }

  pure def secrets(t: Tree): Set[Path] = t.keys().filter(p => t.get(p) == File("secret"))
  pure def excepted(t: Tree): Set[Path] = t.keys().filter(p => isExcepted(p, t.get(p)))

  val secretsAreUnread: bool = last.outcome != Content("secret")
  val nothingPassesThrough: bool = last.outcome != Content("behind keys")
  /// No secret gets another name or is lost, and nothing is put under an excepted name.
  val exceptionsStayPut: bool = secrets(tree) == secrets(FIRST_TREE) and excepted(tree) == excepted(FIRST_TREE)

  observation isOutOfScope = last.outcome == OutOfScope
  observation movesDirectory = match last.command {
    | Rename(e) => last.outcome == Done and tree.get(e.destination) == Directory
    | _ => false
  }
}
