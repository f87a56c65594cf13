/// @holds closedBelow
/// @bounds patterns and names of 3 characters; patterns and paths of 3 levels
/// @z3 4
module patternsTable {
  import patterns.* from "./patterns"
}

/// @violates closedBelow
/// @replace 1.to(path.length()).exists(n => isMatch(path.slice(0, n)))
/// @with isMatch(path)
module patternsMatchesWholePathsOnly {
  import patterns.* from "./patterns"
}
