/// @holds closedBelow
/// @bounds patterns and names of 3 characters; patterns and paths of 3 levels
module patternsTable {
  import patterns.* from "../patterns"
}
