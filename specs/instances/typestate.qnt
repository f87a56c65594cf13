/// @holds oneLiveState onlyDeclaredTransitions failureKeepsHandle revokedCompletesNothing refinesDefinition
/// @bounds 4 handles, stale, pending and restored
/// @scenarios
module typestateSmall {
  import typestateRefinement(MAX_HANDLES = 4, MAX_SNAPSHOTS = 0).* from "../refinements/typestate"

  run twoAtOnceTest =
    init.then(attempt(Call({ handle: 0, name: "start", throws: false })))
      .then(attempt(Call({ handle: 1, name: "finish", throws: false })))
      .then(attempt(Call({ handle: 1, name: "finish", throws: false })))
      .expect(last.outcome == Consumed)
      .then(attempt(Settle("passed")))
      .expect(last.outcome == Done)
}

/// @holds oneLiveState snapshotsAreIndependent refinesDefinition
/// @bounds 3 handles and 1 snapshot, whose data is changed
module typestateSnapshots {
  import typestateRefinement(MAX_HANDLES = 3, MAX_SNAPSHOTS = 1).* from "../refinements/typestate"
}
