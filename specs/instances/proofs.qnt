/// @holds onlyOwnTokensPass usedAtMostOnce livesAsLongAsCallback reusableStaysValid refusalSpendsNothing
/// @bounds 2 proofs of any lifetime, 2 kinds with one name
/// @scenarios
module proofsTokens {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 2).* from "../proofs"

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
  import proofs(SUBJECT = "indexes", MAX_TOKENS = 2).* from "../proofs"
}
