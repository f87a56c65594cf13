/// @violates onlyOwnTokensPass
/// @replace if (token.owner != verifier) Forged
/// @with if (false) Forged
module proofsComparesNames {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 1).* from "../proofs"
}

/// @violates onlyOwnTokensPass
/// @replace | Imitate(_) => Forged
/// @with | Imitate(i) => judge(ts[i], ts[i].owner)
module proofsTrustsShape {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 1).* from "../proofs"
}

/// @violates usedAtMostOnce
/// @replace else if (token.uses > 0) Consumed
/// @with else if (false) Consumed
module proofsNeverConsumes {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 1).* from "../proofs"
}

/// @violates refusalSpendsNothing
/// @replace SingleUse and outcome == Accepted
/// @with SingleUse
/// @replace wasAccepted: true
/// @with wasAccepted: ts[p.token].wasAccepted or outcome == Accepted
module proofsRefusalConsumes {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 1).* from "../proofs"
}

/// @violates livesAsLongAsCallback
/// @replace RunSync(_) => ts.append(finished(fresh(ts, Scoped)))
/// @with RunSync(throws) => ts.append({ ...finished(fresh(ts, Scoped)), isRevoked: not(throws) })
/// @replace finished(ts[l.token])
/// @with { ...finished(ts[l.token]), isRevoked: not(l.throws) }
module proofsSurvivesThrow {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 1).* from "../proofs"
}

/// @violates livesAsLongAsCallback
/// @replace | Enter => ts.append(fresh(ts, Scoped))
/// @with | Enter => ts.append({ ...fresh(ts, Scoped), isRevoked: true })
module proofsEndsAtFirstAwait {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 1).* from "../proofs"
}

/// @violates indexNeverMisses
/// @replace val outcome = outcomeOf(tokens, command)
/// @with val outcome = match command { | Present(_) => if (isShrunk and outcomeOf(tokens, command) == Accepted) Missed else outcomeOf(tokens, command) | _ => outcomeOf(tokens, command) }
/// @replace judge(t, t.owner) == Accepted
/// @with judge(t, t.owner) == Accepted and not(isShrunk or command == Shrink)
module proofsReadsOriginal {
  import proofs(SUBJECT = "indexes", MAX_TOKENS = 1).* from "../proofs"
}

/// @violates reusableStaysValid
/// @replace ts[p.token].life == SingleUse and
/// @with ts[p.token].life != Scoped and
module proofsConsumesReusable {
  import proofs(SUBJECT = "proofs", MAX_TOKENS = 1).* from "../proofs"
}
