/// The life of a confined child and of all that it starts.
module processTree {
  /// The capability combines a part that starts programs and a part for "files". Either can end.
  type Ending = { part: str, expires: bool }
  /// What is wrong with the owner, the thread that started a sandbox, when that sandbox must end.
  type Trouble =
    // It can get no descriptor.
    | Starved
    // Its first searches for the sandbox's processes fail.
    | SweepFails
    // Its loop never turns again, and the deadline passes.
    | Blocked
    // It is a worker whose loop never turns again, and the thread above it revokes.
    | BlockedWorker
    | Dead
  type Command =
    | Start
    | Launch
    // The first process starts a "child".
    | Fork
    // It starts a "parent", which starts a "stray" in a session and group of its own.
    | Daemonize
    | Exit(str)
    | End(Ending)
    // Revokes a capability that was derived from the child's.
    | EndDerived
    // Runs a program to its end, which comes as soon as it has started a stray.
    | RunToEnd
    // Another owner starts a sandbox with a stray, which must end while that owner is in trouble.
    | EndUnder(Trouble)
  /// `Closed` carries the processes that are alive when `close` is emitted.
  /// `Unattended` carries those that stay alive for good where no owner is left to emit it.
  type Outcome = Done | Closed(Set[str]) | Unattended(Set[str]) | Revoked | Expired

  /// The "sibling" is another confined child, whose capability has the same parent.
  var alive: Set[str]
  /// A trace has at most one.
  var ended: Set[Ending]
  var last: { command: Command, outcome: Outcome }

  pure val SIBLING = Set("sibling")
  val tree: Set[str] = alive.exclude(SIBLING)
  /// What a start meets. Without its files, the capability can still start a program that has none.
  val standing: Outcome =
    if (ended.forall(e => e.part == "files")) Done else if (ended.exists(e => e.expires)) Expired else Revoked

  action become(command: Command, processes: Set[str], outcome: Outcome): bool =
    all { alive' = processes, ended' = ended, last' = { command: command, outcome: outcome } }

  action launch = all {
    tree == Set(),
    ended == Set() or standing != Done,
    if (standing == Done) become(Launch, alive.union(Set("first")), Done)
    else become(Launch, alive, standing),
  }

  action runToEnd = all { tree == Set(), become(RunToEnd, alive, if (standing == Done) Closed(Set()) else standing) }

  action grow(command: Command, processes: Set[str]): bool = all {
    tree.contains("first"),
    tree.intersect(processes) == Set(),
    become(command, alive.union(processes), Done),
  }

  action exitParent = all { tree.contains("parent"), become(Exit("parent"), alive.exclude(Set("parent")), Done) }

  action exitFirst = all { tree.contains("first"), become(Exit("first"), alive.intersect(SIBLING), Closed(Set())) }

  action end = {
    nondet ending = tuples(Set("programs", "files"), Bool).map(t => { part: t._1, expires: t._2 }).oneOf()
    all {
      tree.contains("first"),
      ended == Set(),
      alive' = SIBLING,
      ended' = Set(ending),
      last' = { command: End(ending), outcome: Closed(Set()) },
    }
  }

  pure def ownerRuns(trouble: Trouble): bool = Set(Starved, SweepFails).contains(trouble)
  /// The owner holds what a sweep needs from the start, and repeats one that fails.
  pure def ownerSweeps(trouble: Trouble): bool = ownerRuns(trouble)
  /// The reaper is a process apart. The owner's death wakes it, and so can another thread.
  pure def reaperSweeps(trouble: Trouble): bool = not(ownerRuns(trouble))

  action endUnder = {
    nondet trouble = Set(Starved, SweepFails, Blocked, BlockedWorker, Dead).oneOf()
    val left = if (ownerSweeps(trouble) or reaperSweeps(trouble)) Set() else Set("stray")
    all {
      tree == Set(),
      ended == Set(),
      become(EndUnder(trouble), alive, if (ownerRuns(trouble)) Closed(left) else Unattended(left)),
    }
  }

  action init = all { alive' = SIBLING, ended' = Set(), last' = { command: Start, outcome: Done } }

  action step = any {
    launch, runToEnd, grow(Fork, Set("child")), grow(Daemonize, Set("parent", "stray")), exitParent, exitFirst, end, endUnder,
    all { tree.contains("first"), become(EndDerived, alive, Done) },
  }

  val endingKillsAll: bool = ended != Set() implies tree == Set()
  val closeComesLast: bool = match last.outcome { | Closed(left) => left == Set() | _ => true }
  val endingNeedsNoOwner: bool = match last.outcome { | Unattended(left) => left == Set() | _ => true }
  val siblingsLive: bool = alive.contains("sibling")

  observation hasOrphan = tree.contains("stray") and not(tree.contains("parent"))
  observation isExpired = last.outcome == Expired
}
