/// @violates outsideIsUnread outsideIsUnchanged
/// @replace = held.foldl([], (hs, h) => hs.append(swaps.foldl(h, carried)))
/// @with = hold(later, operation)
module filesChecksThenOpens {
  import filesTerms.* from "../files"
  import files(OPERATIONS = uses(Set(OLD)), SWAPS = Set(swap(SUB, OUT)), MAX_CHANGES = 1).* from "../files"
}

/// @violates outsideIsUnread outsideIsUnchanged
/// @replace real.isUnder(SCOPE),
/// @with real.isUnder(SCOPE) or real.isUnder(SIBLING),
module filesMatchesPrefix {
  import filesTerms.* from "../files"
  import files(OPERATIONS = uses(Set(OLD, SIBLING_OLD)), SWAPS = Set(), MAX_CHANGES = 1).* from "../files"
}

/// @violates outsideIsUnread outsideIsUnchanged
/// @replace | Rename(_) => true
/// @with | Rename(_) => false
module filesRenamesAncestor {
  import filesTerms.* from "../files"
  import files(
    OPERATIONS = renames(Set(KEYS), Set(SPARE)).union(uses(Set(SPARE.append("private")))),
    SWAPS = Set(), MAX_CHANGES = 2
  ).* from "../files"
}

/// @violates refusalHasNoEffect
/// @replace else { tree: later, outcome: verdict }
/// @with else { tree: act(later, operation, stillHeld).tree, outcome: verdict }
module filesActsThenChecks {
  import filesTerms.* from "../files"
  import files(OPERATIONS = uses(Set(LINK.append("new"))), SWAPS = Set(), MAX_CHANGES = 1).* from "../files"
}
