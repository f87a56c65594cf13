/// @violates closedBelow
/// @replace 1.to(path.length()).exists(n => isMatch(path.slice(0, n)))
/// @with isMatch(path)
module patternsMatchesWholePathsOnly {
  import patterns.* from "../patterns"
}
