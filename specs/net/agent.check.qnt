/// @holds eachRequestIsOneUse endingClosesSocket endingFailsRequests endingClosesUpgraded socketsAreReused
/// @bounds 2 parts, 3 requests, 1 socket in the pool
/// @z3 4
module agentPool {
  import agent(USES = Map(1 -> 1, 2 -> 2)).* from "./agent"
}

/// @violates eachRequestIsOneUse
/// @replace paid = p.budget.setBy(part, uses => uses - 1)
/// @with paid = if (p.owner == NOBODY) p.budget.setBy(part, uses => uses - 1) else p.budget
module agentChargesConnections {
  import agent(USES = Map(1 -> 1, 2 -> 2)).* from "./agent"
}

/// @violates endingClosesSocket
/// @replace if (p.owner == part) send
/// @with if (p.owner == part and p.calls.length() > 0) send
module agentLeavesIdle {
  import agent(USES = Map(1 -> 1, 2 -> 2)).* from "./agent"
}

/// @violates endingClosesSocket
/// @replace owner: p.calls.head().part,
/// @with owner: if (p.owner == NOBODY) p.calls.head().part else p.owner,
module agentKeepsFirstOwner {
  import agent(USES = Map(1 -> 1, 2 -> 2)).* from "./agent"
}

/// @violates endingFailsRequests
/// @replace calls = p.calls.select(call => call.part != part)
/// @with calls = if (p.owner == part) p.calls.select(call => call.part != part) else p.calls
module agentLeavesQueued {
  import agent(USES = Map(1 -> 1, 2 -> 2)).* from "./agent"
}

/// @violates endingClosesUpgraded
/// @replace p.upgraded.select(owner => owner != part)
/// @with p.upgraded
module agentForgetsUpgraded {
  import agent(USES = Map(1 -> 1, 2 -> 2)).* from "./agent"
}

/// @violates socketsAreReused
/// @replace if (p.owner == NOBODY) p.connected + 1 else p.connected
/// @with p.connected + 1
module agentNeverReuses {
  import agent(USES = Map(1 -> 1, 2 -> 2)).* from "./agent"
}
