/// @holds slipIsNoticed
/// @bounds each synonym; each one or two slips in a word of 4 letters
module optionsTable {
  import options.* from "../options"
}
