/// What a handle is, and what a transition does to it. `typestate.qnt` refines this.
module handleTerms {
  type Handle = int
  type State = str
  type Name = str
  /// A source, a name and a target.
  type Transition = (State, Name, State)

  /// A handle that is neither live nor pending has been consumed.
  type World = {
    handles: Set[Handle],
    states: Set[(Handle, State)],
    live: Set[Handle],
    pending: Set[(Handle, Name)],
  }

  pure val NOTHING: World = { handles: Set(), states: Set(), live: Set(), pending: Set() }

  pure def reaches(declared: Set[Transition], w: World, h: Handle, name: Name, target: State): bool =
    declared.exists(t => w.states.contains((h, t._1)) and t._2 == name and t._3 == target)

  pure def offers(declared: Set[Transition], w: World, h: Handle, name: Name): bool =
    declared.exists(t => w.states.contains((h, t._1)) and t._2 == name)

  pure def created(w: World, made: Handle, state: State): World = {
    ...w,
    handles: w.handles.union(Set(made)),
    states: w.states.union(Set((made, state))),
    live: w.live.union(Set(made)),
  }

  pure def consumed(w: World, h: Handle): World = { ...w, live: w.live.exclude(Set(h)) }
  pure def settled(w: World, h: Handle, name: Name): World = { ...w, pending: w.pending.exclude(Set((h, name))) }

  pure def moved(w: World, h: Handle, made: Handle, target: State): World = created(consumed(w, h), made, target)
  pure def begun(w: World, h: Handle, name: Name): World = { ...consumed(w, h), pending: w.pending.union(Set((h, name))) }
  pure def finished(w: World, h: Handle, name: Name, made: Handle, target: State): World = created(settled(w, h, name), made, target)
  pure def failed(w: World, h: Handle, name: Name): World = { ...settled(w, h, name), live: w.live.union(Set(h)) }
}

/// Law 6, for any number of handles, runs, states and declared transitions.
///
/// A run begins when a handle is created or restored. A transition moves at once, or begins and later
/// finishes or fails. Each step writes down what was asked for, and the law speaks of that history.
module handles {
  import handleTerms.*

  const HANDLES: Set[Handle]
  const STATES: Set[State]
  const NAMES: Set[Name]
  const DECLARED: Set[Transition]

  type History = {
    made: Set[Handle],
    bornIn: Set[(Handle, State)],
    // A handle, and the first handle of its run.
    runs: Set[(Handle, Handle)],
    // The transitions that were completed: the old handle, the name and the new handle.
    moves: Set[(Handle, Name, Handle)],
    // Those that have begun, and have neither finished nor failed.
    awaited: Set[(Handle, Name)],
  }

  type Call = { handle: Handle, name: Name }
  type Aim = { handle: Handle, name: Name, target: State }
  type Command = Start | Create(State) | Move(Aim) | Begin(Call) | Finish(Aim) | Fail(Call)
  type Outcome = Done | Refused

  var world: World
  var history: History
  /// What a holder can see of the world, which the replay compares with the code.
  var shown: { states: Set[(Handle, State)], live: Set[Handle] }
  /// The latest step, the handles that it made, and the history before it.
  var last: { command: Command, outcome: Outcome, made: Set[Handle], history: History }

  pure val BLANK: History = { made: Set(), bornIn: Set(), runs: Set(), moves: Set(), awaited: Set() }

  pure def born(past: History, made: Handle, state: State): History =
    { ...past, made: past.made.union(Set(made)), bornIn: past.bornIn.union(Set((made, state))) }

  pure def followed(past: History, h: Handle, name: Name, made: Handle, target: State): History = {
    ...born(past, made, target),
    runs: past.runs.union(past.made.filter(first => past.runs.contains((h, first))).map(first => (made, first))),
    moves: past.moves.union(Set((h, name, made))),
  }

  action become(w: World): bool = all { world' = w, shown' = { states: w.states, live: w.live } }

  action note(command: Command, outcome: Outcome, made: Set[Handle], past: History): bool = all {
    history' = past,
    last' = { command: command, outcome: outcome, made: made, history: history },
  }

  action init = all {
    become(NOTHING),
    history' = BLANK,
    last' = { command: Start, outcome: Done, made: Set(), history: BLANK },
  }

  action create(made: Handle, state: State): bool = all {
    not(world.handles.contains(made)),
    become(created(world, made, state)),
    note(Create(state), Done, Set(made), { ...born(history, made, state), runs: history.runs.union(Set((made, made))) }),
  }

  action move(h: Handle, name: Name, made: Handle, target: State): bool = all {
    not(world.handles.contains(made)),
    world.live.contains(h),
    reaches(DECLARED, world, h, name, target),
    become(moved(world, h, made, target)),
    note(Move({ handle: h, name: name, target: target }), Done, Set(made), followed(history, h, name, made, target)),
  }

  action begin(h: Handle, name: Name): bool = all {
    world.live.contains(h),
    offers(DECLARED, world, h, name),
    become(begun(world, h, name)),
    note(Begin({ handle: h, name: name }), Done, Set(), { ...history, awaited: history.awaited.union(Set((h, name))) }),
  }

  action finish(h: Handle, name: Name, made: Handle, target: State): bool = all {
    not(world.handles.contains(made)),
    world.pending.contains((h, name)),
    reaches(DECLARED, world, h, name, target),
    become(finished(world, h, name, made, target)),
    note(Finish({ handle: h, name: name, target: target }), Done, Set(made), {
      ...followed(history, h, name, made, target),
      awaited: history.awaited.exclude(Set((h, name))),
    }),
  }

  /// The transition's own code rejected, or chose a target that is not declared.
  action abandon(h: Handle, name: Name): bool = all {
    world.pending.contains((h, name)),
    become(failed(world, h, name)),
    note(Fail({ handle: h, name: name }), Done, Set(), { ...history, awaited: history.awaited.exclude(Set((h, name))) }),
  }

  /// `h` need not have been made: that is an imitation.
  action refuseMove(h: Handle, name: Name, target: State): bool = all {
    not(world.live.contains(h) and reaches(DECLARED, world, h, name, target)),
    become(world),
    note(Move({ handle: h, name: name, target: target }), Refused, Set(), history),
  }

  action refuseBegin(h: Handle, name: Name): bool = all {
    not(world.live.contains(h) and offers(DECLARED, world, h, name)),
    become(world),
    note(Begin({ handle: h, name: name }), Refused, Set(), history),
  }

  action step = {
    nondet h = HANDLES.oneOf()
    nondet made = HANDLES.oneOf()
    nondet name = NAMES.oneOf()
    nondet state = STATES.oneOf()
    any {
      create(made, state),
      move(h, name, made, state),
      begin(h, name),
      finish(h, name, made, state),
      abandon(h, name),
      refuseMove(h, name, state),
      refuseBegin(h, name),
    }
  }

  // The terms of the law.

  pure def hasMoved(past: History, h: Handle): bool = past.moves.exists(m => m._1 == h)
  pure def isUnused(past: History, h: Handle): bool =
    past.made.contains(h) and not(hasMoved(past, h)) and not(past.awaited.exists(x => x._1 == h))
  pure def wasDeclared(past: History, h: Handle, name: Name, fits: State => bool): bool =
    DECLARED.exists(t => past.bornIn.contains((h, t._1)) and t._2 == name and fits(t._3))

  /// A transition consumes its handle as it starts, and only its failure gives the handle back.
  /// What it makes is a new handle, so an old one never comes back either.
  val transitionConsumes: bool = and {
    world.live == history.made.filter(h => isUnused(history, h)),
    history.moves.forall(m => history.moves.forall(n => m._1 == n._1 implies m == n)),
    last.made.forall(h => not(last.history.made.contains(h))),
    last.outcome == Done implies match last.command {
      | Move(a) => isUnused(last.history, a.handle)
      | Begin(c) => isUnused(last.history, c.handle)
      | Finish(a) => last.history.awaited.contains((a.handle, a.name))
      | Fail(c) => last.history.awaited.contains((c.handle, c.name))
      | _ => true
    },
  }

  def isCurrent(h: Handle): bool = world.live.contains(h) or world.pending.exists(x => x._1 == h)

  /// Each run has exactly one handle that is live or pending.
  val oneLiveState: bool = and {
    history.runs.forall(x => history.runs.exists(y => y._2 == x._2 and isCurrent(y._1))),
    history.runs.forall(x => history.runs.forall(y => x._2 == y._2 and isCurrent(x._1) and isCurrent(y._1) implies x == y)),
  }

  /// A handle began a run or came by a declared transition, and its state never changes.
  val onlyDeclaredTransitions: bool = and {
    world.states == history.bornIn,
    history.made.forall(h => history.runs.contains((h, h)) or history.moves.exists(m => m._3 == h)),
    history.moves.forall(m => wasDeclared(history, m._1, m._2, target => history.bornIn.contains((m._3, target)))),
    history.awaited.forall(x => wasDeclared(history, x._1, x._2, _ => true)),
  }

  /// The other way: a declared transition of an unused handle is never refused.
  val refusalHasReason: bool = last.outcome == Refused implies match last.command {
    | Move(a) => not(isUnused(history, a.handle) and wasDeclared(history, a.handle, a.name, target => target == a.target))
    | Begin(c) => not(isUnused(history, c.handle) and wasDeclared(history, c.handle, c.name, _ => true))
    | _ => false
  }

  // What induction needs besides.

  val isWellFormed: bool = and {
    world.handles == history.made,
    world.pending == history.awaited,
    history.bornIn.forall(x => history.made.contains(x._1)),
    history.bornIn.forall(x => history.bornIn.forall(y => x._1 == y._1 implies x == y)),
    history.runs.forall(x => history.made.contains(x._1) and history.made.contains(x._2)),
    history.runs.forall(x => history.runs.forall(y => x._1 == y._1 implies x == y)),
    history.moves.forall(m => history.made.contains(m._1) and history.made.contains(m._3)),
    history.awaited.forall(x => history.made.contains(x._1) and not(hasMoved(history, x._1))),
    history.awaited.forall(x => history.awaited.forall(y => x._1 == y._1 implies x == y)),
  }

  val allLaws: bool = and { isWellFormed, transitionConsumes, oneLiveState, onlyDeclaredTransitions, refusalHasReason }
}
