/// @holds usesAreConserved
/// @bounds 2 calls, 1 use
/// @z3 4
module refundsSmall {
  import refunds.* from "./refunds"
}

/// @violates usesAreConserved
/// @replace left: w.left + 1, paid: w.paid.exclude(Set(call))
/// @with left: w.left + 1
module refundsStaysPaid {
  import refunds.* from "./refunds"
}
