/// @holds noAmplification endingIsFinal noLaundering refusalHasReason
/// @bounds every tree of 3 revocable or combined capabilities below a revocable one
module runtimeRevocation {
  import runtimeTerms.* from "../runtime"
  import runtime(
    SETUP = [on(0, REVOCABLE)], MAX_CAPS = 5, WRAPPERS = Set(REVOCABLE), REQUESTS = Set(READ_A),
    CONCERNS = Set("combine"), MAX_DROPPED = 1
  ).* from "../runtime"
}

/// @holds noAmplification endingIsFinal endingCloses noLaundering refusalHasReason refinesDefinition
/// @bounds every tree of 3 lifetimes of 0 or 2 ticks
module runtimeTime {
  import runtimeTerms.* from "../runtime"
  import runtimeRefinement(
    SETUP = [], MAX_CAPS = 4, WRAPPERS = Set(Expiring(0), Expiring(2)), REQUESTS = Set(READ_A),
    CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "../refinements/runtime"
}

/// @holds noAmplification endingIsFinal refusalHasNoEffect usesAreCounted noLaundering refusalHasReason refinesDefinition
/// @bounds 2 more budgets, scopes or combinations below a budget of 2
module runtimeBudgets {
  import runtimeTerms.* from "../runtime"
  import runtimeRefinement(
    SETUP = [on(0, Limited(2))], MAX_CAPS = 4, WRAPPERS = Set(Limited(0), Limited(1), OnlyTarget("a")),
    REQUESTS = Set(READ_A, READ_B), CONCERNS = Set("combine"), MAX_DROPPED = 1
  ).* from "../refinements/runtime"
}

/// @holds noAmplification approversAreDistinct refusalHasNoEffect noLaundering refusalHasReason
/// @bounds 2 approvals, of 2 in 2 or 2 in 3, below a budget
module runtimeApprovals {
  import runtimeTerms.* from "../runtime"
  import runtime(
    SETUP = [on(0, Limited(1))], MAX_CAPS = 4, WRAPPERS = Set(Approval({ of: 2, need: 2 }), Approval({ of: 3, need: 2 })),
    REQUESTS = Set(READ_A), CONCERNS = Set(), MAX_DROPPED = 1
  ).* from "../runtime"
}

/// @holds noAmplification refusalHasNoEffect usesAreCounted noLaundering refusalHasReason
/// @bounds 2 logs of 1 and 2 entries, their combination, sinks that throw
module runtimeLog {
  import runtimeTerms.* from "../runtime"
  import runtime(
    SETUP = [on(0, Logged(2)), on(1, OnlyTarget("a")), on(0, ReadOnly), on(3, Logged(1)), on(2, With(4))],
    MAX_CAPS = 6, WRAPPERS = Set(), REQUESTS = Set(READ_B, WRITE_A), CONCERNS = Set("sink"), MAX_DROPPED = 1
  ).* from "../runtime"
}

/// @holds endingIsFinal endingCloses noLaundering refusalHasReason refinesDefinition
/// @bounds a resource open through any 2 of revocable, keepOpen, expiring, limited and combined
module runtimeOpen {
  import runtimeTerms.* from "../runtime"
  import runtimeRefinement(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(REVOCABLE, KEEP_OPEN, Expiring(1), Expiring(2), Limited(1)),
    REQUESTS = Set(READ_A), CONCERNS = Set("open", "combine"), MAX_DROPPED = 1
  ).* from "../refinements/runtime"
}

/// @holds noAmplification endingIsFinal refusalHasNoEffect usesAreCounted approversAreDistinct noLaundering refusalHasReason refinesDefinition
/// @bounds any 2 of the 5 wrappers and narrowing, in each order
module runtimePairs {
  import runtimeTerms.* from "../runtime"
  import runtimeRefinement(
    SETUP = [], MAX_CAPS = 3, WRAPPERS = Set(REVOCABLE, Expiring(1), Limited(1), Logged(1), Approval({ of: 1, need: 1 }), ReadOnly),
    REQUESTS = Set(READ_A), CONCERNS = Set("sink"), MAX_DROPPED = 1
  ).* from "../refinements/runtime"
}

/// @holds noAmplification endingIsFinal refusalHasNoEffect usesAreCounted approversAreDistinct noLaundering refusalHasReason
/// @bounds all 5 wrappers and a scope in one stack
module runtimeStack {
  import runtimeTerms.* from "../runtime"
  import runtime(
    SETUP = [
      on(0, Limited(1)), on(1, Expiring(1)), on(2, Logged(1)), on(3, REVOCABLE),
      on(4, Approval({ of: 1, need: 1 })), on(5, OnlyTarget("b"))
    ],
    MAX_CAPS = 7, WRAPPERS = Set(), REQUESTS = Set(READ_A), CONCERNS = Set("sink"), MAX_DROPPED = 1
  ).* from "../runtime"
}

/// @simulates noAmplification endingIsFinal endingCloses refusalHasNoEffect usesAreCounted approversAreDistinct noLaundering refusalHasReason
/// @bounds 8 capabilities, every wrapper
/// @scenarios
module runtimeLarge {
  import runtimeTerms.* from "../runtime"
  import runtime(
    SETUP = [], MAX_CAPS = 8,
    WRAPPERS = Set(ReadOnly, OnlyTarget("a"), REVOCABLE, KEEP_OPEN, Expiring(3), Limited(3), Logged(3), Approval({ of: 2, need: 1 })),
    REQUESTS = Set(READ_A, READ_B, WRITE_A), CONCERNS = Set("combine", "open", "sink"), MAX_DROPPED = 9
  ).* from "../runtime"

  run revokeOneOfTwoTest =
    init.then(attempt(on(0, OnlyTarget("a")))).then(attempt(on(1, REVOCABLE)))
      .then(attempt(on(0, OnlyTarget("b")))).then(attempt(on(2, With(3))))
      .then(attempt(Revoke(2)))
      .then(attempt(Use({ cap: 4, request: READ_A }))).expect(last.outcome == Revoked)
      .then(attempt(Use({ cap: 4, request: READ_B }))).expect(last.outcome == Allowed)

  run startUpWindowTest =
    init.then(attempt(on(0, KEEP_OPEN))).then(attempt(Open(1))).then(attempt(Revoke(1)))
      .then(attempt(Use({ cap: 1, request: READ_A }))).expect(last.outcome == Revoked and closedAs == Done)
}
