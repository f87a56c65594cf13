/// @holds neverSilentlyDirect tunnelsOnlyAdmitted namingAddsNothing
/// @bounds 5 capabilities, 4 clients, 4 hosts, chains of up to 2 hops, `http.request` replaced or not
module proxiesSmall {
  import proxies.* from "../proxies"
}
