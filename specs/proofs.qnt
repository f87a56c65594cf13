/// How long a proof or a branded index is good for, and who accepts it.
module proofs {
  /// "proofs": one kind issues every token, and a second kind has the same name.
  /// "indexes": each token is an index from its own call of `branded`, all on the same array.
  const SUBJECT: str
  const MAX_TOKENS: int
  /// "none", or the mistake that a broken twin makes.
  const FAULT: str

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

  pure def judge(token: Token, verifier: int, shrunk: bool): Outcome =
    if (token.owner != verifier and FAULT != "comparesNames") Forged
    else if (token.isRevoked) Revoked
    else if (token.uses > 0 and FAULT != "neverConsumes") Consumed
    else if (shrunk and FAULT == "readsOriginal") Missed
    else Accepted

  pure def fresh(ts: List[Token], life: Life): Token = {
    owner: if (IS_PROOFS) 0 else ts.length(),
    life: life,
    uses: 0,
    wasAccepted: false,
    isRunning: life == Scoped,
    isRevoked: false,
  }

  pure def finished(token: Token, throws: bool): Token =
    { ...token, isRunning: false, isRevoked: not(throws and FAULT == "survivesThrow") }

  pure def outcomeOf(ts: List[Token], shrunk: bool, command: Command): Outcome = match command {
    | Present(p) => judge(ts[p.token], p.verifier, shrunk)
    | Imitate(i) => if (FAULT == "trustsShape") judge(ts[i], ts[i].owner, shrunk) else Forged
    | RunSync(_) => Accepted
    | _ => Done
  }

  pure def after(ts: List[Token], command: Command, outcome: Outcome): List[Token] = match command {
    | Issue => ts.append(fresh(ts, Reusable))
    | IssueOnce => ts.append(fresh(ts, SingleUse))
    | Enter => ts.append({ ...fresh(ts, Scoped), isRevoked: FAULT == "endsAtFirstAwait" })
    | RunSync(throws) => ts.append(finished(fresh(ts, Scoped), throws))
    | Leave(l) => ts.replaceAt(l.token, finished(ts[l.token], l.throws))
    | Present(p) =>
        if (ts[p.token].life == SingleUse and (outcome == Accepted or FAULT == "refusalConsumes"))
          ts.replaceAt(p.token, { ...ts[p.token], uses: ts[p.token].uses + 1, wasAccepted: ts[p.token].wasAccepted or outcome == Accepted })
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
    val outcome = outcomeOf(tokens, isShrunk, command)
    val ts = after(tokens, command, outcome)
    val shrunk = isShrunk or command == Shrink
    all {
      subject' = subject,
      tokens' = ts,
      usable' = ts.foldl([], (seen, t) => seen.append(judge(t, t.owner, shrunk) == Accepted)),
      isShrunk' = shrunk,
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

/// @holds onlyOwnTokensPass usedAtMostOnce livesAsLongAsCallback reusableStaysValid refusalSpendsNothing
/// @bounds 2 proofs of any lifetime, 2 kinds with one name
/// @scenarios
module proofsTokens {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 2, FAULT = "none").*

  run secondUseTest =
    init
      .then(attempt(IssueOnce))
      .then(attempt(Present({ token: 0, verifier: 1 })))
      .expect(last.outcome == Forged)
      .then(attempt(Present({ token: 0, verifier: 0 })))
      .expect(last.outcome == Accepted)
      .then(attempt(Present({ token: 0, verifier: 0 })))
      .expect(last.outcome == Consumed)
}

/// @holds onlyOwnTokensPass livesAsLongAsCallback indexNeverMisses
/// @bounds 2 brandings of one array, which may be emptied
module proofsIndexes {
  import proofs(SUBJECT = "indexes", MAX_TOKENS = 2, FAULT = "none").*
}

/// @violates onlyOwnTokensPass
module proofsComparesNames {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 1, FAULT = "comparesNames").*
}

/// @violates onlyOwnTokensPass
module proofsTrustsShape {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 1, FAULT = "trustsShape").*
}

/// @violates usedAtMostOnce
module proofsNeverConsumes {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 1, FAULT = "neverConsumes").*
}

/// @violates refusalSpendsNothing
module proofsRefusalConsumes {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 1, FAULT = "refusalConsumes").*
}

/// @violates livesAsLongAsCallback
module proofsSurvivesThrow {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 1, FAULT = "survivesThrow").*
}

/// @violates livesAsLongAsCallback
module proofsEndsAtFirstAwait {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 1, FAULT = "endsAtFirstAwait").*
}

/// @violates indexNeverMisses
module proofsReadsOriginal {
  import proofs(SUBJECT = "indexes", MAX_TOKENS = 1, FAULT = "readsOriginal").*
}
