/// @holds onlyOwnTokensPass livesAsLongAsCallback indexNeverMisses
/// @bounds 2 brandings of one array, which may be emptied
/// @z3 4
module witnessesIndexes {
  import witnesses(SUBJECT = "indexes", MAX_TOKENS = 2).* from "./witnesses"
}

/// @holds onlyOwnTokensPass usedAtMostOnce livesAsLongAsCallback reusableStaysValid refusalSpendsNothing
/// @bounds 2 proofs of any lifetime, 2 kinds with one name
/// @scenarios
module witnessesTokens {
  import witnesses(SUBJECT = "proofs", MAX_TOKENS = 2).* from "./witnesses"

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

/// @violates onlyOwnTokensPass
/// @replace if (token.owner != verifier) Forged
/// @with if (false) Forged
module witnessesComparesNames {
  import witnesses(SUBJECT = "proofs", MAX_TOKENS = 1).* from "./witnesses"
}

/// @violates onlyOwnTokensPass
/// @replace | Imitate(_) => Forged
/// @with | Imitate(i) => judge(ts[i], ts[i].owner)
module witnessesTrustsShape {
  import witnesses(SUBJECT = "proofs", MAX_TOKENS = 1).* from "./witnesses"
}

/// @violates usedAtMostOnce
/// @replace else if (token.uses > 0) Consumed
/// @with else if (false) Consumed
module witnessesNeverConsumes {
  import witnesses(SUBJECT = "proofs", MAX_TOKENS = 1).* from "./witnesses"
}

/// @violates refusalSpendsNothing
/// @replace SingleUse and outcome == Accepted
/// @with SingleUse
/// @replace wasAccepted: true
/// @with wasAccepted: ts[p.token].wasAccepted or outcome == Accepted
module witnessesRefusalConsumes {
  import witnesses(SUBJECT = "proofs", MAX_TOKENS = 1).* from "./witnesses"
}

/// @violates livesAsLongAsCallback
/// @replace RunSync(_) => ts.append(finished(fresh(ts, Scoped)))
/// @with RunSync(throws) => ts.append({ ...finished(fresh(ts, Scoped)), isRevoked: not(throws) })
/// @replace finished(ts[l.token])
/// @with { ...finished(ts[l.token]), isRevoked: not(l.throws) }
module witnessesSurvivesThrow {
  import witnesses(SUBJECT = "proofs", MAX_TOKENS = 1).* from "./witnesses"
}

/// @violates livesAsLongAsCallback
/// @replace | Enter => ts.append(fresh(ts, Scoped))
/// @with | Enter => ts.append({ ...fresh(ts, Scoped), isRevoked: true })
module witnessesEndsAtFirstAwait {
  import witnesses(SUBJECT = "proofs", MAX_TOKENS = 1).* from "./witnesses"
}

/// @violates indexNeverMisses
/// @replace val outcome = outcomeOf(tokens, command)
/// @with val outcome = match command { | Present(_) => if (isShrunk and outcomeOf(tokens, command) == Accepted) Missed else outcomeOf(tokens, command) | _ => outcomeOf(tokens, command) }
/// @replace judge(t, t.owner) == Accepted
/// @with judge(t, t.owner) == Accepted and not(isShrunk or command == Shrink)
module witnessesReadsOriginal {
  import witnesses(SUBJECT = "indexes", MAX_TOKENS = 1).* from "./witnesses"
}

/// @violates reusableStaysValid
/// @replace ts[p.token].life == SingleUse and
/// @with ts[p.token].life != Scoped and
module witnessesConsumesReusable {
  import witnesses(SUBJECT = "proofs", MAX_TOKENS = 1).* from "./witnesses"
}
