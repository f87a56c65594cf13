/// @holds secretsAreUnread nothingPassesThrough exceptionsStayPut
/// @bounds 1 path and 4 patterns; 2 changes by rename, copy, hard link or removal, from 11 paths to 5
/// @z3 4
module exceptionsTrees {
  import exceptions(MAX_CHANGES = 2).* from "./exceptions"
}

/// @violates secretsAreUnread
/// @replace p.indices().exists(i => p[i] == ".env"),
/// @with p.indices().exists(i => p[i] == ".env" and i == 0),
module exceptionsMatchesAtTop {
  import exceptions(MAX_CHANGES = 1).* from "./exceptions"
}

/// @violates nothingPassesThrough
/// @replace if (visited.select(q => q != []
/// @with if ([real].select(q => q != []
module exceptionsJudgesTheEnd {
  import exceptions(MAX_CHANGES = 1).* from "./exceptions"
}

/// @violates exceptionsStayPut
/// @replace pure val judged = t.below(e.source)
/// @with pure val judged = Set(e.source)
module exceptionsJudgesTheTop {
  import exceptions(MAX_CHANGES = 1).* from "./exceptions"
}
