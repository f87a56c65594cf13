/// @holds disjoint tellsTheTruth findsLowestFree
/// @bounds 3 addresses, 2 rights, failure at the first or second call or never
/// @scenarios
module regionsSmall {
  import regions(SIZE = 3, RIGHTS = Set("READ", "WRITE"), BUDGETS = Set(0, 1, 9)).* from "./regions"

  run failsMidwayTest =
    init
      .then(attempt(MapNew({ start: 0, end: 3, rights: "READ", budget: 1 })))
      .then(attempt(Protect({ start: 1, end: 2, rights: "WRITE", budget: 9 })))
      .expect(mapped.size() == 3)
      .then(attempt(Clear(1)))
      .expect(last.outcome == BackendFailed and backing == Map(0 -> "", 1 -> "WRITE", 2 -> "READ"))
}

/// @simulates disjoint tellsTheTruth findsLowestFree
/// @bounds 6 addresses, 2 rights
module regionsLarge {
  import regions(SIZE = 6, RIGHTS = Set("READ", "WRITE"), BUDGETS = Set(1, 2, 3, 9)).* from "./regions"
}

/// @violates tellsTheTruth
/// @replace s.mapped.exclude(done).union(done.map(
/// @with s.mapped.exclude(wanted).union(wanted.map(
module regionsRecordsFirst {
  import regions(SIZE = 2, RIGHTS = Set("READ"), BUDGETS = Set(0, 1)).* from "./regions"
}

/// @violates tellsTheTruth
/// @replace mapped: s.mapped.exclude(done)
/// @with mapped: if (done != wanted) s.mapped else s.mapped.exclude(done)
module regionsForgetsProgress {
  import regions(SIZE = 2, RIGHTS = Set("READ"), BUDGETS = Set(0, 1)).* from "./regions"
}

/// @violates tellsTheTruth
/// @replace { ...r, start: c.end },
/// @with { ...r, start: r.end },
module regionsDropsTail {
  import regions(SIZE = 2, RIGHTS = Set("READ"), BUDGETS = Set(0, 1)).* from "./regions"
}

/// @violates disjoint
/// @replace Change): bool = touched(rs, c) != Set()
/// @with Change): bool = rs.exists(r => has(r, c.start))
module regionsChecksStartOnly {
  import regions(SIZE = 2, RIGHTS = Set("READ"), BUDGETS = Set(0, 1)).* from "./regions"
}

/// @violates findsLowestFree
/// @replace r.end <= a or a + q.size <= r.start
/// @with r.end < a or a + q.size <= r.start
module regionsSkipsAdjacent {
  import regions(SIZE = 2, RIGHTS = Set("READ"), BUDGETS = Set(0, 1)).* from "./regions"
}
