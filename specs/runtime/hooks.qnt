/// Restrictions whose hooks throw, at every stage of a use.
///
/// The stack has a log, a budget of Capward's own, and three custom restrictions: a "meter" that
/// counts uses itself and has every hook, a second one, "spare", and a "witness" that counts nothing.
module hooks {
  type Hook = { of: str, name: str }
  /// `Break` makes one hook throw until `Mend`. `Open` is a use that stays open, and `Close` ends it.
  type Command = Start | Break(Hook) | Mend | Use | Ask | Open | Close
  type Outcome = Done | Allowed | Unapproved | Exhausted

  type World = {
    broken: Set[Hook],
    // Hooks that threw when it was too late to refuse. Each must pass before the next use.
    owing: Set[Hook],
    // Uses charged. The log has one allowed entry for each.
    charged: int,
    isOpen: bool,
  }

  var world: World
  /// What each of the three counts says, and how many entries of the log say "allowed".
  var view: { limited: int, meters: Set[int], logged: int, isOpen: bool }
  var last: { command: Command, outcome: Outcome, before: World }

  pure val USES = 2
  pure val HOOKS: Set[Hook] = Set(
    Set("check", "reserve", "announce", "settle", "record", "watch", "unwatch").map(name => { of: "meter", name: name }),
    Set("check", "announce", "record").map(name => { of: "witness", name: name })
  ).flatten()

  /// These run once a charge has been kept, so they cannot refuse the use.
  pure def isLate(hook: Hook): bool = hook.of == "meter" and Set("settle", "record").contains(hook.name)
  pure def refuses(hook: Hook): bool = not(isLate(hook)) and not(Set("watch", "unwatch").contains(hook.name))
  pure def throws(w: World, name: str): bool = w.broken.exists(hook => hook.name == name)

  type Result = { world: World, outcome: Outcome }

  pure def ask(w: World): Outcome =
    if (w.charged == USES) Exhausted else if (throws(w, "check")) Unapproved else Allowed

  pure def use(w: World): Result =
    if (ask(w) != Allowed) { world: w, outcome: ask(w) }
    else if (w.owing.intersect(w.broken) != Set()) { world: w, outcome: Unapproved }
    else if (w.broken.exists(refuses)) { world: { ...w, owing: Set() }, outcome: Unapproved }
    else { world: { ...w, owing: w.broken.filter(isLate), charged: w.charged + 1 }, outcome: Allowed }

  pure def perform(w: World, command: Command): Result = match command {
    | Break(hook) => { world: { ...w, broken: Set(hook) }, outcome: Done }
    | Mend => { world: { ...w, broken: Set() }, outcome: Done }
    | Use => use(w)
    | Ask => { world: w, outcome: ask(w) }
    | Open => {
        pure val result = use(w)
        { ...result, world: { ...result.world, isOpen: result.outcome == Allowed and not(throws(w, "watch")) } }
      }
    | Close => { world: { ...w, isOpen: false }, outcome: Done }
    | Start => { world: w, outcome: Done }
  }

  /// A `watch` that throws ends its restriction for good, so only the last use meets one.
  pure def attempts(w: World): Set[Command] = Set(
    Set(Use, Ask),
    if (w.broken == Set()) HOOKS.map(hook => Break(hook)) else Set(Mend),
    if (w.isOpen) Set(Close) else if (throws(w, "watch") and w.charged < USES - 1) Set() else Set(Open)
  ).flatten()

  pure def viewOf(w: World): { limited: int, meters: Set[int], logged: int, isOpen: bool } =
    { limited: w.charged, meters: Set(w.charged), logged: w.charged, isOpen: w.isOpen }

  action init = {
    pure val first = { broken: Set(), owing: Set(), charged: 0, isOpen: false }
    all { world' = first, view' = viewOf(first), last' = { command: Start, outcome: Done, before: first } }
  }

  action step = {
    nondet command = attempts(world).oneOf()
    val result = perform(world, command)
    all {
      world' = result.world,
      view' = viewOf(result.world),
      last' = { command: command, outcome: result.outcome, before: world },
    }
  }

  val isUse: bool = Set(Use, Open).contains(last.command)

  /// Law 5, and its other half: refused and free, or allowed and charged.
  val chargedJustWhenAllowed: bool =
    world.charged == last.before.charged + if (isUse and last.outcome == Allowed) 1 else 0

  /// A hook that keeps throwing lets one use through at most.
  val brokenHookFailsClosed: bool =
    (isUse and last.outcome == Allowed) implies last.before.owing.intersect(last.before.broken) == Set()

  observation recovers = isUse and last.outcome == Allowed and last.before.owing != Set()
  observation isRefusedByDebt = isUse and last.outcome == Unapproved and last.before.owing != Set()
  observation closesDespiteUnwatch = last.command == Close and throws(world, "unwatch")
}
