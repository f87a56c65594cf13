/// @holds answersOnlyAdmitted reachesOnlyAdmitted endingCutsDownloads
/// @bounds 4 transports, 4 capabilities, chains of up to 2 hops
/// @z3 4
module transportsSmall {
  import transports.* from "./transports"
}

/// @violates answersOnlyAdmitted reachesOnlyAdmitted
/// @replace else if (not(admits(r.cap, host)))
/// @with else if (kind == "forwards" and not(admits(r.cap, host)))
module transportsWaitsToBeCalled {
  import transports.* from "./transports"
}

/// @violates answersOnlyAdmitted
/// @replace if (p.memory.cached == Set(host)) { ...p, charged: 1 }
/// @with if (p.memory.cached == Set(host)) p
module transportsCacheIsFree {
  import transports.* from "./transports"
}

/// @violates reachesOnlyAdmitted
/// @replace not(m.isCaught) and (host != Name
/// @with (host != Name
module transportsTrustsAgain {
  import transports.* from "./transports"
}

/// @violates endingCutsDownloads
/// @replace Revoked({ served: [2], charged: 1 })
/// @with Allowed({ served: [2], charged: 1 })
module transportsTrustsSignal {
  import transports.* from "./transports"
}
