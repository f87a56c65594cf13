/// @holds neverOverspent
/// @bounds 2 threads, 2 uses
module sharedBudgetSmall {
  import sharedBudget.* from "../sharedBudget"
}
