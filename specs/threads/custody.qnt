/// A child process that a worker started dies when its capability ends, whatever has become of the
/// worker by then. No other process is signalled.
module custody {
  type Command =
    | Start
    | Spawn
    | FailToSpawn     // the program does not exist
    | StopMidSpawn    // the worker is terminated between starting one child and starting another
    | Exit            // the child ends by itself, and the worker collects it
    | Block           // the worker never turns its event loop again
    | Stop
    | Revoke
  type Outcome = Done | Started(int)

  /// `ending` is the restriction on the child's capability. "both" is a revocation that ends the
  /// worker too. A "brief" lifetime is over by the end of the step that starts the child.
  type Setting = { ending: str, leadsGroup: bool, depth: int }
  type World = { setting: Setting, worker: str, child: str, isRevoked: bool, script: List[Command] }

  var world: World
  /// A "collected" child has left the process table. `strays` counts signals to its number after that.
  var view: { child: str, grandchild: bool, worker: bool, strays: int }
  var last: { command: Command, outcome: Outcome }

  pure def story(ending: str, leadsGroup: bool, depth: int, script: List[Command]): World = {
    setting: { ending: ending, leadsGroup: leadsGroup, depth: depth },
    worker: "idle", child: "none", isRevoked: false, script: script,
  }

  /// Each path costs a thread and a process, so the orders of steps are chosen.
  pure val STORIES: Set[World] = Set(
    story("revocable", true, 1, [FailToSpawn, Spawn, Block, Revoke, Stop]),
    story("revocable", false, 2, [Spawn, Block, Revoke]),
    story("revocable", false, 1, [Spawn, Stop, Stop, Revoke]),
    story("revocable", true, 2, [Spawn, Stop, Revoke]),
    story("revocable", false, 1, [Spawn, Exit, Revoke, Stop]),
    story("revocable", false, 1, [StopMidSpawn, Revoke]),
    story("revocable", false, 2, [StopMidSpawn, Revoke]),
    story("both", false, 1, [Spawn, Revoke]),
    story("keepOpen", false, 1, [Spawn, Revoke, Stop]),
    story("lasting", false, 1, [Spawn, Stop, Revoke]),
    story("brief", true, 1, [Spawn, Stop])
  )

  pure def isClosing(w: World): bool = w.isRevoked and w.setting.ending != "keepOpen"

  pure def after(w: World, c: Command): World = match c {
    | Spawn => { ...w, child: if (w.setting.ending == "brief") "dead" else "running" }
    | StopMidSpawn => { ...w, child: "running", worker: "gone" }
    | Exit => { ...w, child: "collected" }
    | Block => { ...w, worker: "blocked" }
    | Stop => { ...w, worker: "gone" }
    | Revoke => {
        pure val revoked = { ...w, isRevoked: true }
        // A worker that is stopped gets to collect its children first.
        if (w.setting.ending == "both") { ...revoked, child: "collected", worker: "gone" }
        else if (isClosing(revoked) and w.child == "running") { ...revoked, child: "dead" }
        else revoked
      }
    | _ => w
  }

  action become(w: World, c: Command): bool = all {
    world' = w,
    view' = {
      child: w.child, grandchild: w.setting.leadsGroup and w.child == "running",
      worker: w.worker != "gone", strays: 0,
    },
    last' = { command: c, outcome: if (c == Spawn or c == StopMidSpawn) Started(1) else Done },
  }

  action init = {
    nondet w = STORIES.oneOf()
    become(w, Start)
  }

  action step = all {
    world.script.length() > 0,
    become({ ...after(world, world.script.head()), script: world.script.tail() }, world.script.head()),
  }

  val noChildOutlivesItsCapability: bool = isClosing(world) implies world.child != "running"

  observation isKilledWithoutItsWorker = world.child == "dead" and world.worker == "gone" and world.isRevoked
}
