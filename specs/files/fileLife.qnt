/// The life of one open file, directory or watcher, with its capability ending at each point of it.
module fileLife {
  /// `Finish` reads a stream to its end, or writes its last piece.
  type Act = Open | Use | Finish | Close | Wait
  /// What happens after the act has begun and before it is answered.
  type Meanwhile = Nothing | CapabilityEnds | HolderCloses
  type Command = Start | Do({ act: Act, meanwhile: Meanwhile })
  /// `Ended` is the capability's error, and `Gone` is Node's for something that is closed.
  type Outcome = Done | Ended | Gone

  /// `Cut` is closed by the end of the capability, and `Refused` is never handed out.
  type Phase = Unopened | Working | Closed | Cut | Refused
  type Life = { kind: str, hasListener: bool, phase: Phase, isEnded: bool }
  /// What can be seen from outside. `heard` and `uncaught` count errors.
  type Seen = { isHeld: bool, looksWhole: bool, heard: int, uncaught: int }

  var life: Life
  var seen: Seen
  var last: { command: Command, outcome: Outcome }

  /// The handle of one of these is open from the start. Its holder closes the handle, not the stream.
  pure val ON_HANDLE = Set("handleReadStream", "handleWriteStream")
  pure val STREAMS = Set("readStream", "writeStream").union(ON_HANDLE)
  pure val EMITTERS = STREAMS.union(Set("watcher"))
  pure val KINDS = EMITTERS.union(Set("handle", "syncHandle", "descriptor", "dir"))
  pure val OPEN_AT_ONCE = Set("syncHandle", "watcher")

  pure def isPossible(l: Life, act: Act, meanwhile: Meanwhile): bool = and {
    meanwhile == CapabilityEnds implies not(l.isEnded),
    match act {
      | Open => l.phase == Unopened and (meanwhile == HolderCloses implies EMITTERS.contains(l.kind) and not(l.isEnded))
      | Use => meanwhile != HolderCloses and (l.phase == Working or (Set(Closed, Cut).contains(l.phase) and l.kind != "watcher"))
      | Finish => and {
          STREAMS.contains(l.kind),
          Set(Working, Cut).contains(l.phase),
          meanwhile == HolderCloses implies l.kind == "handleWriteStream",
        }
      | Close => meanwhile != HolderCloses and Set(Working, Cut).contains(l.phase)
      | Wait => meanwhile == CapabilityEnds
    },
  }

  type State = { life: Life, seen: Seen, outcome: Outcome }

  pure def enter(s: State, phase: Phase): State =
    { ...s, life: { ...s.life, phase: phase }, seen: { ...s.seen, isHeld: phase == Working } }

  pure def cut(s: State): State = {
    val reports = EMITTERS.contains(s.life.kind)
    {
      ...s.enter(Cut),
      seen: {
        isHeld: false,
        looksWhole: false,
        heard: if (reports and s.life.hasListener) 1 else 0,
        uncaught: 0,
      },
    }
  }

  pure def complete(s: State): State = { ...s.enter(Closed), seen: { ...s.seen, isHeld: false, looksWhole: true } }

  /// Closing its handle asks a write stream to finish.
  pure def close(s: State): State = if (s.life.kind == "handleWriteStream") s.complete() else s.enter(Closed)

  pure def failing(s: State, outcome: Outcome): State = { ...s, outcome: outcome }

  /// A stream exists even so, and reports the error as an event.
  pure def refuse(s: State): State =
    (if (STREAMS.contains(s.life.kind)) s.cut() else s.enter(Refused)).failing(Ended)

  pure def apply(before: State, act: Act, meanwhile: Meanwhile): State = {
    val ends = meanwhile == CapabilityEnds
    val s = { ...before, life: { ...before.life, isEnded: before.life.isEnded or ends } }
    val kind = s.life.kind
    val phase = s.life.phase
    match act {
      | Open =>
          if (ends and OPEN_AT_ONCE.contains(kind)) s.enter(Working).cut()
          else if (s.life.isEnded) s.refuse()
          else if (meanwhile == HolderCloses) s.close()
          else s.enter(Working)
      | Use =>
          if (phase == Closed) s.failing(Gone)
          else if (phase == Cut) s.failing(Ended)
          else if (not(ends)) s
          else s.cut().failing(if (kind == "syncHandle") Done else if (kind == "watcher") Gone else Ended)
      | Finish =>
          if (phase == Cut) s.failing(Ended)
          else if (ends) s.cut().failing(Ended)
          else s.complete()
      | Close =>
          // A stand-in number means nothing once it is given back.
          if (phase == Cut) (if (kind == "descriptor") s.enter(Closed) else s)
          // Finishing takes time, so the end comes first.
          else if (ends and kind == "handleWriteStream") s.cut()
          else s.close()
      | Wait => if (phase == Working) s.cut() else { ...s, seen: { ...s.seen, isHeld: false } }
    }
  }

  action init = {
    nondet kind = KINDS.oneOf()
    nondet hasListener = (if (EMITTERS.contains(kind)) Set(false, true) else Set(false)).oneOf()
    all {
      life' = { kind: kind, hasListener: hasListener, phase: Unopened, isEnded: false },
      seen' = { isHeld: ON_HANDLE.contains(kind), looksWhole: false, heard: 0, uncaught: 0 },
      last' = { command: Start, outcome: Done },
    }
  }

  action step = {
    nondet act = Set(Open, Use, Finish, Close, Wait).oneOf()
    nondet meanwhile = Set(Nothing, CapabilityEnds, HolderCloses).oneOf()
    val result = apply({ life: life, seen: seen, outcome: Done }, act, meanwhile)
    all {
      isPossible(life, act, meanwhile),
      life' = result.life,
      seen' = result.seen,
      last' = { command: Do({ act: act, meanwhile: meanwhile }), outcome: result.outcome },
    }
  }

  val nothingIsUncaught: bool = seen.uncaught == 0
  val endingReleases: bool = life.isEnded implies not(seen.isHeld)
  val cutNeverLooksWhole: bool = life.phase == Cut implies not(seen.looksWhole)
  val listenerHearsOnce: bool = seen.heard == (if (life.phase == Cut and life.hasListener) 1 else 0)
  val closingLosesNothing: bool =
    last.command == Do({ act: Finish, meanwhile: HolderCloses }) and not(life.isEnded) implies seen.looksWhole

  observation isCutUnheard = life.phase == Cut and STREAMS.contains(life.kind) and not(life.hasListener)
  observation endsAfterFinishing = life.isEnded and seen.looksWhole
  observation isRefused = life.phase == Refused
}
