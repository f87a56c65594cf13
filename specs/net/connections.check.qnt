/// @holds reusesOnlyAdmitted sharesIdle endsOnlyItsOwn ancestorClosesAll nothingIsLeft
/// @bounds 1 ancestor, 2 children at a time, 1 name, 2 addresses
/// @z3 4
module connectionsSmall {
  import connections.* from "./connections"
}

/// @violates reusesOnlyAdmitted
/// @replace w.known.select(a => admits(r.child, a))
/// @with w.known
module connectionsTrustsTheName {
  import connections.* from "./connections"
}

/// @violates sharesIdle
/// @replace and not(w.pool[i].isBusy))
/// @with and not(w.pool[i].isBusy) and w.pool[i].holder == r.child)
module connectionsKeepsApart {
  import connections.* from "./connections"
}

/// @violates endsOnlyItsOwn
/// @replace not(c.isBusy and c.holder == child)
/// @with not(c.isBusy)
module connectionsCutsSiblings {
  import connections.* from "./connections"
}

/// @violates ancestorClosesAll
/// @replace keeping(w, [])
/// @with keeping(w, w.pool.select(c => not(c.isBusy)))
module connectionsLeavesIdle {
  import connections.* from "./connections"
}

/// @violates nothingIsLeft
/// @replace w.pool.select(c => c.holder != NOBODY)
/// @with w.pool
module connectionsKeepsForGood {
  import connections.* from "./connections"
}
