/// @holds neverSilentlyDirect tunnelsOnlyAdmitted namingAddsNothing
/// @bounds 5 capabilities, 4 clients, 4 hosts, chains of up to 2 hops, `http.request` replaced or not
/// @z3 4
module proxiesSmall {
  import proxies.* from "./proxies"
}

/// @violates neverSilentlyDirect
/// @replace else OutOfScope(e)
/// @with else Allowed({ ...e, direct: Set(host) })
module proxiesSocketGoesDirect {
  import proxies.* from "./proxies"
}

/// @violates tunnelsOnlyAdmitted
/// @replace Set(asked(c, host))
/// @with Set(host)
module proxiesLeavesLookupToProxy {
  import proxies.* from "./proxies"
}

/// @violates tunnelsOnlyAdmitted
/// @replace not(admits(c.cap, host, c.answer))
/// @with e == NOTHING and not(admits(c.cap, host, c.answer))
module proxiesJudgesFirstHop {
  import proxies.* from "./proxies"
}

/// @violates namingAddsNothing
/// @replace r.cap == "plain" and r.at == Second
/// @with r.cap == "plain"
module proxiesTrustsAnyProxy {
  import proxies.* from "./proxies"
}

/// @violates neverSilentlyDirect
/// @replace c.client == "agent") Unsupported
/// @with c.client == "agent") Allowed({ ...NOTHING, direct: Set(Stranger) })
module proxiesAgentWaitsToBeCalled {
  import proxies.* from "./proxies"
}
