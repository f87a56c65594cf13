/// @holds outsideIsUnread outsideIsUnchanged refusalHasNoEffect
/// @bounds 2 changes; a directory, file or free name becomes a link before or during each operation
module filesRaces {
  import filesTerms.* from "./files"
  import files(
    OPERATIONS = Set(
      uses(Set(OLD, NEW)), Set(Unlink(OLD), Mkdir(NEW)), links(Set(NEW), Set(SPARE)),
      renames(Set(OLD), Set(NEW, SPARE)), renames(Set(LINK), Set(OLD))
    ).flatten(),
    SWAPS = Set(swap(SUB, OUT), swap(OLD, EXCEPTION), swap(NEW, OUT_NEW)), MAX_CHANGES = 2
  ).* from "./files"
}

/// @holds outsideIsUnread outsideIsUnchanged refusalHasNoEffect
/// @bounds 3 changes by write, unlink, mkdir or symlink; links lead in, out, nowhere and in a loop
module filesLinks {
  import filesTerms.* from "./files"
  import files(
    OPERATIONS = Set(
      uses(Set(OLD, SPARE, SPARE.append("old"), SPARE.append("private"), LINK.append("old"), LINK.append("new"), EXCEPTION, SIBLING_OLD)),
      edits(Set(LINK, SPARE, SPARE.append("old"), SPARE.append("new"), EXCEPTION, OUT_NEW)),
      links(Set(SPARE), Set(SUB, OLD, NEW, KEYS, EXCEPTION, SPARE, LINK, OUT_OLD, OUT_NEW, SIBLING)),
      links(Set(KEYS, NEW, LINK.append("new")), Set(OUT_NEW))
    ).flatten(),
    SWAPS = Set(), MAX_CHANGES = 3
  ).* from "./files"
}

/// @holds outsideIsUnread outsideIsUnchanged refusalHasNoEffect
/// @bounds 3 changes by a rename between any 2 of 8 paths
module filesRenames {
  import filesTerms.* from "./files"
  pure val ENDS = Set(SUB, OLD, SPARE, LINK, LINK.append("old"), KEYS, EXCEPTION, SIBLING_OLD)
  import files(
    OPERATIONS = renames(ENDS, ENDS).union(uses(Set(OLD, SPARE.append("old")))), SWAPS = Set(), MAX_CHANGES = 3
  ).* from "./files"
}

/// @violates outsideIsUnread outsideIsUnchanged
/// @replace = held.foldl([], (hs, h) => hs.append(swaps.foldl(h, carried)))
/// @with = hold(later, operation)
module filesChecksThenOpens {
  import filesTerms.* from "./files"
  import files(OPERATIONS = uses(Set(OLD)), SWAPS = Set(swap(SUB, OUT)), MAX_CHANGES = 1).* from "./files"
}

/// @violates outsideIsUnread outsideIsUnchanged
/// @replace real.isUnder(SCOPE),
/// @with real.isUnder(SCOPE) or real.isUnder(SIBLING),
module filesMatchesPrefix {
  import filesTerms.* from "./files"
  import files(OPERATIONS = uses(Set(OLD, SIBLING_OLD)), SWAPS = Set(), MAX_CHANGES = 1).* from "./files"
}

/// @violates outsideIsUnread outsideIsUnchanged
/// @replace | Rename(_) => true
/// @with | Rename(_) => false
module filesRenamesAncestor {
  import filesTerms.* from "./files"
  import files(
    OPERATIONS = renames(Set(KEYS), Set(SPARE)).union(uses(Set(SPARE.append("private")))),
    SWAPS = Set(), MAX_CHANGES = 2
  ).* from "./files"
}

/// @violates refusalHasNoEffect
/// @replace else { tree: later, outcome: verdict }
/// @with else { tree: act(later, operation, stillHeld).tree, outcome: verdict }
module filesActsThenChecks {
  import filesTerms.* from "./files"
  import files(OPERATIONS = uses(Set(LINK.append("new"))), SWAPS = Set(), MAX_CHANGES = 1).* from "./files"
}
