/// Those who wait for a capability to end, in any order of coming and going. Each is told once, and
/// the restriction is watched exactly while somebody waits, whatever the user's code throws.
module listeners {
  type Command = Start | Listen(int) | Leave(int) | End
  type Outcome = | Done

  /// `trouble` names the code that throws. With "leaves", the first to be told makes all the others leave.
  type World = { trouble: str, came: Set[int], waiting: Set[int], told: Set[int], isEnded: bool }

  var world: World
  var view: { told: int, watches: int }
  var last: { command: Command, outcome: Outcome }

  pure def ended(w: World): World = {
    ...w, isEnded: true, waiting: Set(),
    // The newest is told first.
    told: w.told.union(if (w.trouble == "leaves") w.waiting.filter(i => w.waiting.forall(j => j <= i)) else w.waiting),
  }

  pure def after(w: World, c: Command): World = match c {
    | Listen(i) => {
        pure val joined = { ...w, came: w.came.union(Set(i)), waiting: w.waiting.union(Set(i)) }
        // What cannot be watched is ended.
        if (w.isEnded or w.trouble == "watch") ended(joined) else joined
      }
    | Leave(i) => { ...w, waiting: w.waiting.exclude(Set(i)) }
    | End => ended(w)
    | Start => w
  }

  action become(w: World, c: Command): bool = all {
    world' = w,
    view' = { told: w.told.fold(0, (sum, i) => sum + 10 ^ i), watches: if (w.waiting == Set()) 0 else 1 },
    last' = { command: c, outcome: Done },
  }

  action init = {
    nondet trouble = Set("none", "listener", "watch", "unwatch", "leaves").oneOf()
    become({ trouble: trouble, came: Set(), waiting: Set(), told: Set(), isEnded: false }, Start)
  }

  action step = {
    val room = if (world.trouble == "none") 4 else 2
    val newcomer = if (world.came.size() < room) Set(Listen(world.came.size())) else Set()
    nondet c = world.came.map(i => Leave(i)).union(newcomer).union(Set(End)).oneOf()
    become(after(world, c), c)
  }

  val nobodyWaitsInVain: bool = world.isEnded implies world.waiting == Set()

  observation middleOneLeft = world.waiting == Set(0, 2)
}
