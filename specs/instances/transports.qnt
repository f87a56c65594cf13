/// @holds answersOnlyAdmitted reachesOnlyAdmitted endingCutsDownloads
/// @bounds 4 transports, 4 capabilities, chains of up to 2 hops
module transportsSmall {
  import transports.* from "../transports"
}
