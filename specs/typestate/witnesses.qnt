/// How long a proof or a branded index is good for, and who accepts it.
module witnesses {
  /// "proofs": one kind issues every token, and a second kind has the same name.
  /// "indexes": each token is an index from its own call of `branded`, all on the same array.
  const SUBJECT: str
  const MAX_TOKENS: int

  type Life = Reusable | SingleUse | Scoped

  /// `owner` is the kind, or the call of `branded`. `uses` and `wasAccepted` are kept for single use alone.
  /// `isRunning` says that its callback has not finished; `isRevoked` is what the issuer believes.
  type Token = { owner: int, life: Life, uses: int, wasAccepted: bool, isRunning: bool, isRevoked: bool }

  /// `Enter` starts an async callback and `Leave` settles it. `RunSync` is a whole sync callback,
  /// which presents its token and then returns or throws. `Shrink` empties the original array.
  type Command =
    | Start
    | Issue
    | IssueOnce
    | Enter
    | Leave({ token: int, throws: bool })
    | RunSync(bool)
    | Present({ token: int, verifier: int })
    | Imitate(int)
    | Shrink

  type Outcome = Done | Accepted | Forged | Consumed | Revoked | Missed

  /// Tells the driver which instance this is.
  var subject: str
  var tokens: List[Token]
  /// Whether each token's owner would accept it now.
  var usable: List[bool]
  var isShrunk: bool
  var last: { command: Command, outcome: Outcome }

  pure val IS_PROOFS: bool = SUBJECT == "proofs"

  pure def judge(token: Token, verifier: int): Outcome =
    if (token.owner != verifier) Forged
    else if (token.isRevoked) Revoked
    else if (token.uses > 0) Consumed
    else Accepted

  pure def fresh(ts: List[Token], life: Life): Token = {
    owner: if (IS_PROOFS) 0 else ts.length(),
    life: life,
    uses: 0,
    wasAccepted: false,
    isRunning: life == Scoped,
    isRevoked: false,
  }

  pure def finished(token: Token): Token = { ...token, isRunning: false, isRevoked: true }

  pure def outcomeOf(ts: List[Token], command: Command): Outcome = match command {
    | Present(p) => judge(ts[p.token], p.verifier)
    | Imitate(_) => Forged
    | RunSync(_) => Accepted
    | _ => Done
  }

  pure def after(ts: List[Token], command: Command, outcome: Outcome): List[Token] = match command {
    | Issue => ts.append(fresh(ts, Reusable))
    | IssueOnce => ts.append(fresh(ts, SingleUse))
    | Enter => ts.append(fresh(ts, Scoped))
    | RunSync(_) => ts.append(finished(fresh(ts, Scoped)))
    | Leave(l) => ts.replaceAt(l.token, finished(ts[l.token]))
    | Present(p) =>
        if (ts[p.token].life == SingleUse and outcome == Accepted)
          ts.replaceAt(p.token, { ...ts[p.token], uses: ts[p.token].uses + 1, wasAccepted: true })
        else ts
    | _ => ts
  }

  val commands: Set[Command] = {
    val held = 0.to(MAX_TOKENS - 1).filter(i => i < tokens.length())
    val verifiers = if (IS_PROOFS) Set(0, 1) else held
    val scoped = Set(Enter, RunSync(false), RunSync(true))
    val issuing = if (IS_PROOFS) scoped.union(Set(Issue, IssueOnce)) else scoped
    issuing.filter(_ => tokens.length() < MAX_TOKENS)
      .union(tuples(held, verifiers).map(p => Present({ token: p._1, verifier: p._2 })))
      .union(held.map(i => Imitate(i)))
      .union(tuples(held.filter(i => tokens[i].isRunning), Bool).map(p => Leave({ token: p._1, throws: p._2 })))
      .union(if (not(IS_PROOFS) and tokens.length() == MAX_TOKENS) Set(Shrink) else Set())
  }

  action attempt(command: Command): bool = {
    val outcome = outcomeOf(tokens, command)
    val ts = after(tokens, command, outcome)
    all {
      subject' = subject,
      tokens' = ts,
      usable' = ts.foldl([], (seen, t) => seen.append(judge(t, t.owner) == Accepted)),
      isShrunk' = (isShrunk or command == Shrink),
      last' = { command: command, outcome: outcome },
    }
  }

  action init = all {
    subject' = SUBJECT,
    tokens' = [],
    usable' = [],
    isShrunk' = false,
    last' = { command: Start, outcome: Done },
  }

  action step = {
    nondet command = commands.oneOf()
    attempt(command)
  }

  /// Neither an imitation nor another owner's token passes, whatever the names.
  val onlyOwnTokensPass: bool = match last.command {
    | Imitate(_) => last.outcome == Forged
    | Present(p) => (last.outcome == Forged) iff (tokens[p.token].owner != p.verifier)
    | _ => true
  }

  val usedAtMostOnce: bool = tokens.indices().forall(i => tokens[i].uses <= 1)

  val livesAsLongAsCallback: bool =
    tokens.indices().forall(i => tokens[i].life == Scoped implies usable[i] == tokens[i].isRunning)

  val reusableStaysValid: bool = tokens.indices().forall(i => tokens[i].life == Reusable implies usable[i])

  val indexNeverMisses: bool = last.outcome != Missed

  /// A single-use token is spent only by being accepted.
  val refusalSpendsNothing: bool =
    tokens.indices().forall(i => tokens[i].uses > 0 implies tokens[i].wasAccepted)

  observation isAccepted = last.outcome == Accepted
  observation isForged = last.outcome == Forged
  observation isRevoked = last.outcome == Revoked
}
