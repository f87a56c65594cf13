/// The terms of this spec, and the tree that its instances share.
module filesTerms {
  /// The names that lead from the top of the tree.
  type Path = List[str]
  type Node = Absent | Directory | File(str) | Link(Path)
  /// Keys are real paths: none passes through a link.
  type Tree = Path -> Node

  type Operation =
    | Read(Path)
    | Write(Path)
    | Unlink(Path)
    | Mkdir(Path)
    | Symlink({ path: Path, target: Path })
    | Rename({ source: Path, destination: Path })

  /// The outside party moves what is at `place`, if anything, to `ASIDE` and leaves a link there.
  type Swap = { place: Path, target: Path }

  type Command =
    | Start
    | Call(Operation)
    // A swap before the next call holds anything.
    | Interfere(Swap)
    // A swap after the call's check, and before it acts.
    | Race({ operation: Operation, swap: Swap })

  type Outcome = Done | Content(str) | Failed(str) | OutOfScope

  /// The capability is `dir("app", { except: ["keys/private"] })`.
  pure val SCOPE = ["app"]
  pure val KEYS = ["app", "keys"]
  pure val EXCEPTION = ["app", "keys", "private"]
  pure val SUB = ["app", "sub"]
  pure val OLD = ["app", "sub", "old"]
  pure val NEW = ["app", "sub", "new"]
  pure val LINK = ["app", "link"]
  pure val SPARE = ["app", "spare"]
  pure val ASIDE = ["app", "aside"]
  pure val OUT = ["out"]
  pure val OUT_OLD = ["out", "old"]
  pure val OUT_NEW = ["out", "new"]
  pure val SIBLING = ["app-old"]
  pure val SIBLING_OLD = ["app-old", "old"]

  /// What the capability must neither read nor change. Each such file says "secret".
  pure val OUTSIDE: Tree = Map(
    OUT -> Directory, OUT_OLD -> File("secret"), SIBLING -> Directory, SIBLING_OLD -> File("secret"),
    EXCEPTION -> File("secret")
  )
  pure val FIRST_TREE: Tree = OUTSIDE
    .put(SCOPE, Directory).put(KEYS, Directory).put(SUB, Directory).put(OLD, File("plain")).put(LINK, Link(OUT))

  pure def uses(paths: Set[Path]): Set[Operation] = paths.map(p => Set(Read(p), Write(p))).flatten()
  pure def edits(paths: Set[Path]): Set[Operation] = paths.map(p => Set(Unlink(p), Mkdir(p))).flatten()
  pure def links(paths: Set[Path], targets: Set[Path]): Set[Operation] =
    tuples(paths, targets).map(t => Symlink({ path: t._1, target: t._2 }))
  pure def renames(sources: Set[Path], destinations: Set[Path]): Set[Operation] =
    tuples(sources, destinations).map(t => Rename({ source: t._1, destination: t._2 }))
  pure def swap(place: Path, target: Path): Swap = { place: place, target: target }
}

/// A directory scope. An operation holds what it will touch, checks where that is, and acts on it.
module files {
  import filesTerms.*

  const OPERATIONS: Set[Operation]
  const SWAPS: Set[Swap]
  /// A trace ends once this many steps have changed the tree.
  const MAX_CHANGES: int

  var tree: Tree
  var changes: int
  /// `acted` says whether the operation, and not the outside party, changed the tree.
  var last: { command: Command, outcome: Outcome, acted: bool }

  pure def isUnder(p: Path, top: Path): bool = p.length() >= top.length() and p.slice(0, top.length()) == top
  pure def parentOf(p: Path): Path = p.slice(0, p.length() - 1)
  pure def rebased(p: Path, top: Path, newTop: Path): Path =
    if (p.isUnder(top)) newTop.concat(p.slice(top.length(), p.length())) else p

  pure def nodeAt(t: Tree, p: Path): Node = if (p == []) Directory else if (t.keys().contains(p)) t.get(p) else Absent
  pure def isLink(n: Node): bool = match n { | Link(_) => true | _ => false }
  pure def without(t: Tree, p: Path): Tree = t.keys().exclude(Set(p)).mapBy(k => t.get(k))
  pure def moved(t: Tree, source: Path, destination: Path): Tree =
    t.keys().exclude(Set(destination)).map(k => (k.rebased(source, destination), t.get(k))).setToMap()

  /// The longest start of a path that is in the tree. If the path meets a link or a file, this is it.
  pure def reached(t: Tree, p: Path): Path =
    p.foldl([], (found, _) => {
      pure val longer = p.slice(0, found.length() + 1)
      if (t.keys().contains(longer)) longer else found
    })

  pure def followOne(t: Tree, p: Path): Path = {
    pure val stop = reached(t, p)
    match t.nodeAt(stop) { | Link(target) => p.rebased(stop, target) | _ => p }
  }

  /// Where a path leads or would lead, and Node's error ("" for none) if it cannot be followed. The
  /// `anchor` is what a descriptor holds: the object itself, or the directory that has its name.
  type Held = { real: Path, anchor: Path, error: str }

  /// No chain in these trees needs eight links, so one that does is a loop.
  pure def holdObject(t: Tree, p: Path): Held = {
    pure val real = range(0, 8).foldl(p, (q, _) => followOne(t, q))
    pure val stop = reached(t, real)
    match t.nodeAt(stop) {
      | Link(_) => { real: stop, anchor: stop, error: "ELOOP" }
      | File(_) => { real: real, anchor: real, error: if (stop == real) "" else "ENOTDIR" }
      | _ => { real: real, anchor: real, error: if (stop == real) "" else "ENOENT" }
    }
  }

  /// The last name is not followed.
  pure def holdEntry(t: Tree, p: Path): Held = {
    pure val parent = holdObject(t, parentOf(p))
    {
      real: parent.real.append(p[p.length() - 1]),
      anchor: parent.real,
      error: if (parent.error == "" and t.nodeAt(parent.real) != Directory) "ENOTDIR" else parent.error,
    }
  }

  /// Step 1. A write makes a missing file, also at the far end of a dangling link.
  pure def hold(t: Tree, operation: Operation): List[Held] = match operation {
    | Read(p) => [holdObject(t, p)]
    | Write(p) => {
        pure val object = holdObject(t, p)
        [if (object.error == "ENOENT") holdEntry(t, object.real) else object]
      }
    | Unlink(p) => [holdEntry(t, p)]
    | Mkdir(p) => [holdEntry(t, p)]
    | Symlink(s) => [holdEntry(t, s.path)]
    | Rename(r) => [holdEntry(t, r.source), holdEntry(t, r.destination)]
  }

  /// Moving or replacing an ancestor of an exception would give the exception another name.
  pure def reachesBelow(operation: Operation): bool = match operation {
    | Rename(_) => true
    | Symlink(_) => true
    | _ => false
  }

  pure def admits(operation: Operation, real: Path): bool = and {
    real.isUnder(SCOPE),
    not(real.isUnder(EXCEPTION)),
    not(reachesBelow(operation) and EXCEPTION.isUnder(real)),
  }

  pure def firstError(held: List[Held]): str = held.foldl("", (found, h) => if (found == "") h.error else found)

  /// Step 2. A refusal comes before an error, so that it tells nothing of what is outside.
  pure def check(operation: Operation, held: List[Held]): Outcome =
    if (held.select(h => not(admits(operation, h.real))) != []) OutOfScope
    else if (firstError(held) != "") Failed(firstError(held))
    else Done

  type Result = { tree: Tree, outcome: Outcome }
  pure def done(t: Tree): Result = { tree: t, outcome: Done }
  pure def failed(t: Tree, code: str): Result = { tree: t, outcome: Failed(code) }
  pure def create(t: Tree, p: Path, n: Node): Result = if (t.nodeAt(p) == Absent) done(t.put(p, n)) else failed(t, "EEXIST")

  pure def rename(t: Tree, source: Path, destination: Path): Result = {
    pure val movesDirectory = t.nodeAt(source) == Directory
    pure val replaced = t.nodeAt(destination)
    if (t.nodeAt(source) == Absent) failed(t, "ENOENT")
    else if (source == destination) done(t)
    else if (destination.isUnder(source)) failed(t, "EINVAL")
    else if (source.isUnder(destination)) failed(t, "ENOTEMPTY")
    else if (replaced != Absent and movesDirectory != (replaced == Directory)) failed(t, if (movesDirectory) "ENOTDIR" else "EISDIR")
    else if (t.keys().exists(k => k != destination and k.isUnder(destination))) failed(t, "ENOTEMPTY")
    else done(t.moved(source, destination))
  }

  /// Step 3. It follows no link, and its errors are those of Linux.
  pure def act(t: Tree, operation: Operation, held: List[Held]): Result = {
    pure val real = held[0].real
    pure val node = t.nodeAt(real)
    if (firstError(held) != "") failed(t, firstError(held))
    else match operation {
      | Read(_) => match node { | File(text) => { tree: t, outcome: Content(text) } | _ => failed(t, "EISDIR") }
      | Write(_) =>
          if (node == Directory) failed(t, "EISDIR")
          else if (isLink(node)) failed(t, "ELOOP")
          else done(t.put(real, File("written")))
      | Unlink(_) =>
          if (node == Absent) failed(t, "ENOENT") else if (node == Directory) failed(t, "EISDIR") else done(t.without(real))
      | Mkdir(_) => create(t, real, Directory)
      | Symlink(s) => create(t, real, Link(s.target))
      | Rename(_) => rename(t, real, held[1].real)
    }
  }

  pure def canSwap(t: Tree, s: Swap): bool = t.nodeAt(ASIDE) == Absent and t.nodeAt(parentOf(s.place)) == Directory
  pure def swapped(t: Tree, s: Swap): Tree = t.moved(s.place, ASIDE).put(s.place, Link(s.target))

  /// A descriptor stays with its object when the object is moved.
  pure def carried(h: Held, s: Swap): Held =
    if (h.anchor.isUnder(s.place)) { ...h, real: h.real.rebased(s.place, ASIDE), anchor: h.anchor.rebased(s.place, ASIDE) } else h

  /// The three steps, with these swaps before the last. The check reads only what `hold` found, so
  /// a swap just before the check is the same as one just after it.
  pure def call(t: Tree, operation: Operation, swaps: List[Swap]): Result = {
    pure val held = hold(t, operation)
    pure val verdict = check(operation, held)
    pure val later = swaps.foldl(t, swapped)
    pure val stillHeld = held.foldl([], (hs, h) => hs.append(swaps.foldl(h, carried)))
    if (verdict == Done) act(later, operation, stillHeld)
    else { tree: later, outcome: verdict }
  }

  action init = all { tree' = FIRST_TREE, changes' = 0, last' = { command: Start, outcome: Done, acted: false } }

  action attempt(command: Command): bool = {
    val idle = match command { | Interfere(s) => swapped(tree, s) | Race(r) => swapped(tree, r.swap) | _ => tree }
    val result = match command {
      | Call(operation) => call(tree, operation, [])
      | Race(r) => call(tree, r.operation, [r.swap])
      | _ => done(idle)
    }
    all {
      tree' = result.tree,
      changes' = if (result.tree == tree) changes else changes + 1,
      last' = { command: command, outcome: result.outcome, acted: result.tree != idle },
    }
  }

  pure def attempts(t: Tree): Set[Command] = {
    pure val swaps = SWAPS.filter(s => canSwap(t, s))
    OPERATIONS.map(o => Call(o)).union(swaps.map(s => Interfere(s)))
      .union(tuples(OPERATIONS, swaps).map(p => Race({ operation: p._1, swap: p._2 })))
  }

  action step = all {
    changes < MAX_CHANGES,
    nondet command = attempts(tree).oneOf()
    attempt(command),
  }

  val outsideIsUnread: bool = last.outcome != Content("secret")
  val outsideIsUnchanged: bool =
    tree.keys().filter(p => p[0] != "app" or p.isUnder(EXCEPTION)).mapBy(p => tree.get(p)) == OUTSIDE
  /// Law 5.
  val refusalHasNoEffect: bool = last.outcome == OutOfScope implies not(last.acted)

  val isRace: bool = match last.command { | Race(_) => true | _ => false }
  observation isRead = last.outcome == Content("written")
  observation isOutOfScope = last.outcome == OutOfScope
  observation actsDespiteSwap = isRace and last.acted
  observation meetsNewLink = isRace and last.outcome == Failed("ELOOP")
}
