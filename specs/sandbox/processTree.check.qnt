/// @holds endingKillsAll closeComesLast endingNeedsNoOwner siblingsLive
/// @bounds 4 processes and a sibling; 2 parts, revoked or expired; 5 troubles of an owner
/// @z3 4
module processTreeLife {
  import processTree.* from "./processTree"
}

/// @violates endingKillsAll
/// @replace ended == Set(), alive' = SIBLING
/// @with ended == Set(), alive' = SIBLING.union(tree.intersect(Set("stray")))
/// @replace End(ending), outcome: Closed(Set())
/// @with End(ending), outcome: Closed(tree.intersect(Set("stray")))
module processTreeKillsTheGroup {
  import processTree.* from "./processTree"
}

/// @violates endingKillsAll
/// @replace if (standing == Done) become(Launch, alive.union(Set("first")), Done)
/// @with if (true) become(Launch, alive.union(Set("first")), Done)
module processTreeStartsAfterEnd {
  import processTree.* from "./processTree"
}

/// @violates closeComesLast
/// @replace alive.intersect(SIBLING), Closed(Set())
/// @with alive.exclude(Set("first")), Closed(tree.exclude(Set("first")))
module processTreeLeavesOrphans {
  import processTree.* from "./processTree"
}

/// @violates siblingsLive
/// @replace ended == Set(), alive' = SIBLING
/// @with ended == Set(), alive' = Set()
module processTreeKillsSiblings {
  import processTree.* from "./processTree"
}

/// @violates closeComesLast
/// @replace bool = ownerRuns(trouble)
/// @with bool = trouble == SweepFails
module processTreeNeedsADescriptor {
  import processTree.* from "./processTree"
}

/// @violates closeComesLast
/// @replace bool = ownerRuns(trouble)
/// @with bool = trouble == Starved
module processTreeGivesUp {
  import processTree.* from "./processTree"
}

/// @violates endingNeedsNoOwner
/// @replace bool = not(ownerRuns(trouble))
/// @with bool = Set(Dead, BlockedWorker).contains(trouble)
module processTreeWaitsForTheLoop {
  import processTree.* from "./processTree"
}

/// @violates endingNeedsNoOwner
/// @replace bool = not(ownerRuns(trouble))
/// @with bool = Set(Dead, Blocked).contains(trouble)
module processTreeWaitsForTheWorker {
  import processTree.* from "./processTree"
}
