/// One socket, server, request or child, and every moment of its life at which its capability can end.
/// `resources` counts what stays open. This spec says what the holder of one resource sees.
module openings {
  /// When the capability ends during an opening. `AtOnce` is in the same tick as the call.
  type Moment = Never | AtOnce | InLookup

  /// `Reopen` closes a working server and listens again in the same tick. `Finish` is the holder's own close.
  type Command = Start | Open(Moment) | Reopen(Moment) | Finish | End
  type Outcome = Done | Opened | Failed

  /// `Cut` is a resource that the ending closed, or kept from opening.
  type Phase = Unopened | Working | Finished | Cut

  type Life = { kind: str, hasListener: bool, phase: Phase, isReopened: bool, isEnded: bool }

  /// What the holder has seen. `looksWhole` is a stream that was cut and still reported a clean end.
  type Seen = { works: bool, heardEnding: bool, crashed: bool, looksWhole: bool }

  var life: Life
  var seen: Seen
  var last: { command: Command, outcome: Outcome }

  pure val SERVERS = Set("server", "httpServer")
  /// "upgraded" is a TLS socket on top of a socket that the same capability opened.
  pure val KINDS = SERVERS.union(Set("socket", "tlsSocket", "upgraded", "udp", "fetch", "child"))

  pure def moments(l: Life): Set[Moment] =
    if (l.isEnded) Set(Never)
    else if (l.kind == "child") Set(Never, AtOnce)
    else Set(Never, AtOnce, InLookup)

  pure def commands(l: Life): Set[Command] =
    if (l.phase == Cut) Set(End)
    else if (l.phase != Working) moments(l).map(m => Open(m)).union(Set(End))
    else if (SERVERS.contains(l.kind)) moments(l).map(m => Reopen(m)).union(Set(Finish, End))
    else Set(Finish, End)

  type Result = { life: Life, seen: Seen, outcome: Outcome }

  pure def cut(s: Result): Result = {
    ...s,
    life: { ...s.life, phase: Cut, isEnded: true },
    seen: {
      ...s.seen,
      works: false,
      heardEnding: s.life.hasListener,
      looksWhole: false,
    },
  }

  pure def open(s: Result, moment: Moment): Result = {
    val isAgain = SERVERS.contains(s.life.kind) and s.life.phase != Unopened
    val opening = { ...s, life: { ...s.life, isReopened: isAgain }, seen: { ...s.seen, works: false } }
    if (s.life.isEnded or moment != Never)
      { ...cut(opening), outcome: Failed }
    else { life: { ...opening.life, phase: Working }, seen: { ...s.seen, works: true }, outcome: Opened }
  }

  pure def apply(s: Result, command: Command): Result = match command {
    | Open(moment) => open(s, moment)
    | Reopen(moment) => open(s, moment)
    | Finish => { ...s, life: { ...s.life, phase: Finished }, seen: { ...s.seen, works: false } }
    | End =>
        if (s.life.phase == Working) cut(s)
        else { ...s, life: { ...s.life, isEnded: true } }
    | Start => s
  }

  action init = {
    nondet kind = KINDS.oneOf()
    nondet hasListener = Set(false, true).oneOf()
    all {
      life' = { kind: kind, hasListener: hasListener, phase: Unopened, isReopened: false, isEnded: false },
      seen' = { works: false, heardEnding: false, crashed: false, looksWhole: false },
      last' = { command: Start, outcome: Done },
    }
  }

  action step = {
    nondet command = commands(life).oneOf()
    val result = apply({ life: life, seen: seen, outcome: Done }, command)
    all {
      life' = result.life,
      seen' = result.seen,
      last' = { command: command, outcome: result.outcome },
    }
  }

  val nothingOutlivesEnding: bool = life.isEnded implies not(seen.works)
  val endingNeverCrashes: bool = not(seen.crashed)
  val listenerHearsCut: bool = life.phase == Cut and life.hasListener implies seen.heardEnding
  val onlyCutIsReported: bool = seen.heardEnding implies life.phase == Cut
  val cutNeverLooksWhole: bool = not(seen.looksWhole)

  observation endsAfterReopening = life.isReopened and life.phase == Cut and last.command == End
  observation endsAfterFinishing = life.isEnded and life.phase == Finished
  observation endsUnheardInLookup = last.command == Open(InLookup) and not(life.hasListener)
}
