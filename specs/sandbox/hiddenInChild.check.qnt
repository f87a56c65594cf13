/// @holds hiddenIsThereAndEmpty removalPassesBy
/// @bounds the grants and attempts of `hidden`
module hiddenInChildTable {
  import hiddenInChild.* from "./hiddenInChild"
}

/// @violates hiddenIsThereAndEmpty
/// @replace inProcess(g, attempt, Empty)
/// @with inProcess(g, attempt, Absent)
module hiddenInChildFailsReads {
  import hiddenInChild.* from "./hiddenInChild"
}

/// @violates removalPassesBy
/// @replace H::below(q).forall(r => H::mayWrite(g, r))
/// @with H::mayWrite(g, q)
module hiddenInChildRemovesParents {
  import hiddenInChild.* from "./hiddenInChild"
}
