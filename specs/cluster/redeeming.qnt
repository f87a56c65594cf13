/// One process redeems "child", which is below "parent" and has one use. It hears nothing from the
/// database that it did not ask for, so what it revokes it must end by itself.
module redeeming {
  type Command =
    // The database reads the token; and its answer reaches `redeem`.
    | LookUp | Answer
    // Through the store that redeems, or through a second one on the same database.
    | Revoke({ token: str, store: str })
    | Ready | Use | UseOutOfScope
    // Another process waits for the use, and gives it back to the database if it gets it.
    | Recall
  type Outcome = Done | Allowed | Revoked | Exhausted | OutOfScope | Given | Kept

  type Stage = Unasked | SeenLive | SeenRevoked | Held | Ended
  type Place = InDatabase | AtHand | SetAside | Spent
  type World = {
    stage: Stage,
    use: Place,
    // History: the revocations that have returned; whether a `ready()` still awaits its use.
    revoked: Set[str],
    isExpected: bool,
  }
  type Result = { world: World, outcome: Outcome }

  pure def gives(w: World, outcome: Outcome): Result = { world: w, outcome: outcome }

  pure def revoke(w: World, token: str, store: str): World = {
    val isHeard = token != "other"
    val stage =
      if (isHeard and w.stage == Held) Ended
      else if (isHeard and w.stage == SeenLive) SeenRevoked
      else w.stage
    { ...w, stage: stage, revoked: w.revoked.union(Set(token).exclude(Set("other"))) }
  }

  pure def ifHeld(w: World, result: Result): Result = if (w.stage == Held) result else w.gives(Revoked)

  pure def perform(w: World, command: Command): Result = match command {
    | LookUp => { ...w, stage: if (w.revoked == Set()) SeenLive else SeenRevoked }.gives(Done)
    | Answer =>
      if (w.stage == SeenLive) { ...w, stage: Held, use: AtHand }.gives(Done)
      else { ...w, stage: Unasked }.gives(Revoked)
    | Revoke(call) => revoke(w, call.token, call.store).gives(Done)
    | Ready => w.ifHeld(
      if (w.use == Spent) w.gives(Exhausted) else { ...w, use: SetAside, isExpected: true }.gives(Done))
    | Use => w.ifHeld(
      if (w.use == Spent) w.gives(Exhausted) else { ...w, use: Spent, isExpected: false }.gives(Allowed))
    | UseOutOfScope => { ...w, use: AtHand, isExpected: false }.gives(OutOfScope)
    | Recall => if (w.use == SetAside) w.gives(Kept) else { ...w, use: InDatabase }.gives(Given)
  }

  pure def commands(w: World): Set[Command] = {
    val isHere = w.use == AtHand or w.use == SetAside
    val own =
      if (w.stage == Unasked) Set(LookUp)
      else if (w.stage == Ended) Set(Ready, Use)
      else if (w.stage != Held) Set(Answer)
      else if (isHere) Set(Ready, Use, UseOutOfScope, Recall)
      else if (w.use == Spent) Set(Ready, Use)
      else Set(Ready)
    tuples(Set("parent", "child", "other"), Set("same", "second"))
      .map(each => Revoke({ token: each._1, store: each._2 }))
      .union(own)
  }

  var world: World
  var last: { command: Command, outcome: Outcome }

  action init = all {
    world' = { stage: Unasked, use: InDatabase, revoked: Set(), isExpected: false },
    last' = { command: Ready, outcome: Done },
  }

  action step = {
    nondet command = commands(world).oneOf()
    val result = perform(world, command)
    all { world' = result.world, last' = { command: command, outcome: result.outcome } }
  }

  /// Once `revoke` has returned, the process that called it allows no use.
  val revokerStopsAtOnce = last.outcome == Allowed implies world.revoked == Set()

  /// Law 5: a refused use leaves nothing set aside.
  val refusalSetsNothingAside = last.outcome == Kept implies world.isExpected

  /// What `ready()` has set aside goes to no other process.
  val readyKeepsItsUse = last.outcome == Given implies not(world.isExpected)
}
