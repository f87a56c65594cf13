/// @violates allowedOnlyIfCovered
/// @replace if (holds(held, p)) Allowed
/// @with if (holds(held, p) or (below(p) != Set() and below(p).forall(q => holds(held, q)))) Allowed
module latticeChildrenMakeParent {
  pure val FILES = Set("*", "fs", "fs.read", "fs.write")
  import lattice(
    NAMES = FILES, GRANTS = Set(Set("fs.read")), OPERANDS = FILES
  ).* from "../lattice"
}

/// @violates orderLaws
/// @replace COVERED_BY.get(held).contains(needed)
/// @with COVERED_BY.get(held).contains(needed) and not(held == "*" and needed == "db")
module latticeStarSkipsCustom {
  import lattice(NAMES = Set("*", "db"), GRANTS = Set(Set("*", "db")), OPERANDS = Set()).* from "../lattice"
}

/// @violates joinAndMeetAreBounds
/// @replace | Join(p) => join(held, Set(p))
/// @with | Join(p) => held.union(Set(p))
module latticeKeepsCovered {
  import lattice(NAMES = Set("fs", "fs.read"), GRANTS = Set(Set("fs")), OPERANDS = Set("fs.read")).* from "../lattice"
}
