/// @violates tellsTheTruth
/// @replace s.mapped.exclude(done).union(done.map(
/// @with s.mapped.exclude(wanted).union(wanted.map(
module regionsRecordsFirst {
  import regions(SIZE = 2, RIGHTS = Set("READ"), BUDGETS = Set(0, 1)).* from "../regions"
}

/// @violates tellsTheTruth
/// @replace mapped: s.mapped.exclude(done)
/// @with mapped: if (done != wanted) s.mapped else s.mapped.exclude(done)
module regionsForgetsProgress {
  import regions(SIZE = 2, RIGHTS = Set("READ"), BUDGETS = Set(0, 1)).* from "../regions"
}

/// @violates tellsTheTruth
/// @replace { ...r, start: c.end },
/// @with { ...r, start: r.end },
module regionsDropsTail {
  import regions(SIZE = 2, RIGHTS = Set("READ"), BUDGETS = Set(0, 1)).* from "../regions"
}

/// @violates disjoint
/// @replace Change): bool = touched(rs, c) != Set()
/// @with Change): bool = rs.exists(r => has(r, c.start))
module regionsChecksStartOnly {
  import regions(SIZE = 2, RIGHTS = Set("READ"), BUDGETS = Set(0, 1)).* from "../regions"
}

/// @violates findsLowestFree
/// @replace r.end <= a or a + q.size <= r.start
/// @with r.end < a or a + q.size <= r.start
module regionsSkipsAdjacent {
  import regions(SIZE = 2, RIGHTS = Set("READ"), BUDGETS = Set(0, 1)).* from "../regions"
}
