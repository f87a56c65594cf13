/// @violates slipIsNoticed
/// @replace g.option == "sink" and SLIPS_OF_SINK.contains(g.key)
/// @with false
module optionsKnowsOnlySynonyms {
  import options.* from "../options"
}
