/// @holds reachesOnlyAdmitted poolsAreAdmitted
/// @bounds 4 capabilities, 1 name, 2 addresses, 3 resolvers, 16 chains of up to 3 hops
/// @z3 4
module redirectsSmall {
  import redirects.* from "./redirects"
}

/// @violates reachesOnlyAdmitted
/// @replace dial(r.cap, host, r.resolver)
/// @with if (p.served == []) dial(r.cap, host, r.resolver) else match host { | Name => r.resolver.first[0] | Literal(literal) => literal }
module redirectsChecksFirstHop {
  import redirects.* from "./redirects"
}

/// @violates reachesOnlyAdmitted poolsAreAdmitted
/// @replace else admitted[0]
/// @with else if (host == Name) resolver.later else admitted[0]
module redirectsResolvesAgain {
  import redirects.* from "./redirects"
}

/// @violates reachesOnlyAdmitted
/// @replace p.pool.get(r.cap)
/// @with p.pool.get(if (r.cap == "onlyFirst" and p.pool.get(r.cap) == NONE) "byName" else r.cap)
module redirectsSharesPool {
  import redirects.* from "./redirects"
}
