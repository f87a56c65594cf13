/// What a set of permissions holds, and how `combine` (join) and `within` (meet) change it.
module lattice {
  import permissions.* from "../lib/permissions"

  /// The permissions that this instance speaks of.
  const NAMES: Set[Permission]
  /// The sets that a run may start from.
  const GRANTS: Set[Set[Permission]]
  /// The permissions that a step may join or meet with.
  const OPERANDS: Set[Permission]

  type Command = Start | Ask(Permission) | Join(Permission) | Meet(Permission)
  type Outcome = Done | Allowed | Lacking

  var held: Set[Permission]
  var last: { command: Command, outcome: Outcome }

  pure def below(p: Permission): Set[Permission] = NAMES.filter(q => q != p and covers(p, q))

  /// Everything that a set holds.
  pure def closure(ps: Set[Permission]): Set[Permission] = NAMES.filter(q => holds(ps, q))

  pure val COMMANDS: Set[Command] =
    NAMES.map(p => Ask(p)).union(OPERANDS.map(p => Join(p))).union(OPERANDS.map(p => Meet(p)))

  action start(ps: Set[Permission]): bool = all {
    held' = minimal(ps),
    last' = { command: Start, outcome: Done },
  }

  action attempt(command: Command): bool = all {
    held' = match command {
      | Join(p) => join(held, Set(p))
      | Meet(p) => meet(held, Set(p))
      | _ => held
    },
    last' = {
      command: command,
      outcome: match command {
        | Ask(p) => if (holds(held, p)) Allowed else Lacking
        | _ => Done
      },
    },
  }

  action init = {
    nondet ps = GRANTS.oneOf()
    start(ps)
  }

  action step = {
    nondet command = COMMANDS.oneOf()
    attempt(command)
  }

  pure val isPartialOrder: bool = NAMES.forall(p => and {
    covers(p, p),
    below(p).forall(q => not(covers(q, p)) and below(q).forall(r => covers(p, r))),
  })

  pure val starIsTop: bool = NAMES.forall(p => covers("*", p) and (covers(p, "*") implies p == "*"))

  pure val staysInFamily: bool =
    NAMES.exclude(Set("*")).forall(p => below(p).forall(q => SEGMENTS.get(p)[0] == SEGMENTS.get(q)[0]))

  val orderLaws: bool = isPartialOrder and starIsTop and staysInFamily

  /// Join holds what either side holds, and meet what both hold: the least upper and the greatest
  /// lower bound. Neither depends on the order of its sides.
  val joinAndMeetAreBounds: bool = match last.command {
    | Ask(p) => and {
        closure(join(held, Set(p))) == closure(held).union(closure(Set(p))),
        closure(meet(held, Set(p))) == closure(held).intersect(closure(Set(p))),
        join(held, Set(p)) == join(Set(p), held),
        meet(held, Set(p)) == meet(Set(p), held),
        join(held, meet(held, Set(p))) == held,
      }
    | _ => held == minimal(held)
  }

  /// A single permission must cover what is allowed: both children are not the parent.
  val allowedOnlyIfCovered: bool = match last.command {
    | Ask(p) => (last.outcome == Allowed) iff held.exists(q => isPrefix(SEGMENTS.get(q), SEGMENTS.get(p)))
    | _ => true
  }

  observation isAllowed = last.outcome == Allowed
  observation isLacking = last.outcome == Lacking
  observation holdsNothing = held == Set()
}
