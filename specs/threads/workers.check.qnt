/// @holds budgetIsShared endedAllowsNothing endingReachesWorker
/// @bounds 1 worker, 2 uses, a file and a child
/// @z3 4
module workersSmall {
  import workers.* from "./workers"
}

/// @violates budgetIsShared
/// @replace | UseThere => use(w, Set())
/// @with | UseThere => { ...use(w, Set()), world: { ...use(w, Set()).world, left: w.left } }
module workersCopiesBudget {
  import workers.* from "./workers"
}

/// @violates endedAllowsNothing
/// @replace | UseThere => use(w, Set())
/// @with | UseThere => { pure val used = use({ ...w, isRevoked: false }, Set()) { ...used, world: { ...used.world, isRevoked: w.isRevoked } } }
module workersMissesRevocation {
  import workers.* from "./workers"
}

/// @violates endingReachesWorker
/// @replace { ...stopped, isRevoked: true, open: Set() }
/// @with { ...stopped, isRevoked: true, open: if (not(stopped.isRunning)) stopped.open else Set() }
module workersOrphansChild {
  import workers.* from "./workers"
}
