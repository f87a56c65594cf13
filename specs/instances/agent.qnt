/// @holds eachRequestIsOneUse endingClosesSocket endingFailsRequests endingClosesUpgraded socketsAreReused
/// @bounds 2 parts, 3 requests, 1 socket in the pool
module agentPool {
  import agent(USES = Map(1 -> 1, 2 -> 2)).* from "../agent"
}
