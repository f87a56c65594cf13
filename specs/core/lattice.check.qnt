/// The table of types is generated from this instance.
/// @holds orderLaws joinAndMeetAreBounds allowedOnlyIfCovered
/// @bounds all 17 permissions, held alone or in pairs
/// @z3 4
module latticeTable {
  import permissions.ALL_PERMISSIONS from "../lib/permissions"
  import lattice(
    NAMES = ALL_PERMISSIONS,
    GRANTS = tuples(ALL_PERMISSIONS, ALL_PERMISSIONS).map(pair => Set(pair._1, pair._2)),
    OPERANDS = Set()
  ).* from "./lattice"
}

/// @holds orderLaws joinAndMeetAreBounds allowedOnlyIfCovered
/// @bounds every set of 8 permissions
/// @scenarios
module latticeSets {
  pure val EIGHT = Set("*", "fs", "fs.read", "fs.write", "db", "db.read", "db.read.own", "dbx")
  import lattice(NAMES = EIGHT, GRANTS = Set(Set("*")), OPERANDS = EIGHT).* from "./lattice"

  run childrenAreNotParentTest =
    start(Set("fs.read"))
      .then(attempt(Join("fs.write")))
      .then(attempt(Ask("fs")))
      .expect(last.outcome == Lacking)

  run customFamilyTest =
    start(Set("*"))
      .then(attempt(Meet("db")))
      .then(attempt(Ask("db.read.own")))
      .expect(last.outcome == Allowed)
      .then(attempt(Ask("dbx")))
      .expect(last.outcome == Lacking)
}

/// @violates allowedOnlyIfCovered
/// @replace if (holds(held, p)) Allowed
/// @with if (holds(held, p) or (below(p) != Set() and below(p).forall(q => holds(held, q)))) Allowed
module latticeChildrenMakeParent {
  pure val FILES = Set("*", "fs", "fs.read", "fs.write")
  import lattice(
    NAMES = FILES, GRANTS = Set(Set("fs.read")), OPERANDS = FILES
  ).* from "./lattice"
}

/// @violates orderLaws
/// @replace COVERED_BY.get(held).contains(needed)
/// @with COVERED_BY.get(held).contains(needed) and not(held == "*" and needed == "db")
module latticeStarSkipsCustom {
  import lattice(NAMES = Set("*", "db"), GRANTS = Set(Set("*", "db")), OPERANDS = Set()).* from "./lattice"
}

/// @violates joinAndMeetAreBounds
/// @replace | Join(p) => join(held, Set(p))
/// @with | Join(p) => held.union(Set(p))
module latticeKeepsCovered {
  import lattice(NAMES = Set("fs", "fs.read"), GRANTS = Set(Set("fs")), OPERANDS = Set("fs.read")).* from "./lattice"
}
