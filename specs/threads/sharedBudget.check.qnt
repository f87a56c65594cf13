/// @holds neverOverspent
/// @bounds 2 threads, 2 uses
/// @z3 4
module sharedBudgetSmall {
  import sharedBudget.* from "./sharedBudget"
}

/// @violates neverOverspent
/// @replace if (w.left == 0) refuse(w)
/// @with if (w.left == 0 and not(w.isHeld)) refuse(w)
module sharedBudgetSpendsWhatIsHeld {
  import sharedBudget.* from "./sharedBudget"
}
