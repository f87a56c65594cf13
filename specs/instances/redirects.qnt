/// @holds reachesOnlyAdmitted poolsAreAdmitted
/// @bounds 4 capabilities, 1 name, 2 addresses, 3 resolvers, 16 chains of up to 3 hops
module redirectsSmall {
  import redirects.* from "../redirects"
}
