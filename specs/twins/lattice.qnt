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
/// @with COVERED_BY.get(held).contains(needed) or (held == "db" and needed == "dbx")
module latticeComparesLetters {
  import lattice(NAMES = Set("*", "db", "dbx"), GRANTS = Set(Set("db")), OPERANDS = Set()).* from "../lattice"
}

/// @violates joinAndMeetAreBounds
/// @replace minimal(a.filter(p => holds(b, p)).union(b.filter(p => holds(a, p))))
/// @with a.intersect(b)
module latticeMeetsByName {
  import lattice(NAMES = Set("fs", "fs.read"), GRANTS = Set(Set("fs")), OPERANDS = Set("fs.read")).* from "../lattice"
}
