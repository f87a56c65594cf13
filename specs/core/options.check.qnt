/// @holds slipIsNoticed
/// @bounds each synonym; each one or two slips in a word of 4 letters
/// @z3 4
module optionsTable {
  import options.* from "./options"
}

/// @violates slipIsNoticed
/// @replace g.option == "sink" and SLIPS_OF_SINK.contains(g.key)
/// @with false
module optionsKnowsOnlySynonyms {
  import options.* from "./options"
}
