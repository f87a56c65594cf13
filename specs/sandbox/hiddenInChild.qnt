/// The table of `hidden`, tried by a confined child. A child's `stat` is the kernel's, so a hidden
/// path is there, but unlisted and empty. All that protects it is the same as in the process.
module hiddenInChild {
  import hidden as H from "../files/hidden"

  type Command = Start | Try(H::Row)
  /// `Removed` has what `rm -rf` took: it goes on past what it cannot remove.
  type Outcome = Saw(H::Path) | Empty | Found | Names(Set[str]) | Changed | Removed(Set[H::Path]) | Absent | Refused

  var last: { command: Command, outcome: Outcome }

  pure def isThere(p: H::Path): bool = H::ALL.contains(H::realOf(p))

  /// The outcome in the process, with `standIn` for a path that seems absent there.
  pure def inProcess(g: H::Grant, attempt: H::Attempt, standIn: Outcome): Outcome =
    match H::outcomeOf(g, attempt) {
      | Saw(p) => Saw(p)
      | Found => Found
      | Names(names) => Names(names)
      | Changed => Changed
      | Absent => standIn
      | Refused => Refused
    }

  pure def outcomeOf(g: H::Grant, attempt: H::Attempt): Outcome = match attempt {
    | Read(p) => if (isThere(p)) inProcess(g, attempt, Empty) else Absent
    | Stat(p) => if (isThere(p)) Found else Absent
    | ListNames(_) => inProcess(g, attempt, Names(Set()))
    | Remove(p) => Removed(H::below(p).filter(q => H::below(q).forall(r => H::mayWrite(g, r))))
    | _ => inProcess(g, attempt, Absent)
  }

  action init = last' = { command: Start, outcome: Found }

  action step = {
    nondet grant = H::GRANTS.oneOf()
    nondet attempt = H::ATTEMPTS.oneOf()
    last' = { command: Try({ grant: grant, attempt: attempt }), outcome: outcomeOf(grant, attempt) }
  }

  def forRow(holds: (H::Grant, H::Attempt) => bool): bool =
    match last.command { | Try(row) => holds(row.grant, row.attempt) | Start => true }

  /// A tool that saw a hidden path vanish, or could not open one that it sees, would go wrong.
  val hiddenIsThereAndEmpty: bool = forRow((g, attempt) => match attempt {
    | Read(p) => isThere(p) and H::isSecret(g, H::realOf(p)) implies last.outcome == Empty
    | Stat(p) => isThere(p) implies last.outcome == Found
    | ListNames(p) => H::isSecret(g, H::realOf(p)) implies last.outcome == Names(Set())
    | _ => true
  })
  /// Nothing hidden is removed, and nor is a directory that holds it.
  val removalPassesBy: bool = forRow((g, _) => match last.outcome {
    | Removed(gone) => H::ALL.filter(p => H::isSecret(g, p)).forall(p => gone.forall(q => not(H::isUnder(p, q))))
    | _ => true
  })

  observation isEmpty = last.outcome == Empty
  observation isRefused = last.outcome == Refused
}
