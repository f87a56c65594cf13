/// @holds disjoint tellsTheTruth findsLowestFree
/// @bounds 3 addresses, 2 rights, failure at the first or second call or never
/// @scenarios
module regionsSmall {
  import regions(SIZE = 3, RIGHTS = Set("READ", "WRITE"), BUDGETS = Set(0, 1, 9)).* from "../regions"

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
  import regions(SIZE = 6, RIGHTS = Set("READ", "WRITE"), BUDGETS = Set(1, 2, 3, 9)).* from "../regions"
}
