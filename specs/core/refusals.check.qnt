/// @holds namesTheAttempt keepsToTheFamily
/// @bounds each reason to refuse, by each way to ask; each misuse
/// @z3 4
module refusalsTable {
  import refusals.* from "./refusals"
}

/// @violates namesTheAttempt
/// @replace if (way == "untargeted") "" else "t"
/// @with if (way == "untargeted") "" else if (way == "access") "real" else "t"
module refusalsShowsTheRealTarget {
  import refusals.* from "./refusals"
}

/// @violates keepsToTheFamily
/// @replace shows(["fs"])
/// @with shows(["fs", "net", "env", "process"])
module refusalsListsAllThatIsHeld {
  import refusals.* from "./refusals"
}
