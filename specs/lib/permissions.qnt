/// Permissions and their order. Every other spec takes these terms from here.
module permissions {
  type Permission = str

  /// The segments of each dotted name. `db` stands for a family that a user adds, and `dbx` for
  /// one whose name merely starts with the same letters.
  pure val SEGMENTS: Permission -> List[str] = Map(
    "*" -> [],
    "fs" -> ["fs"],
    "fs.read" -> ["fs", "read"],
    "fs.write" -> ["fs", "write"],
    "net" -> ["net"],
    "net.connect" -> ["net", "connect"],
    "net.listen" -> ["net", "listen"],
    "env" -> ["env"],
    "env.read" -> ["env", "read"],
    "env.write" -> ["env", "write"],
    "process" -> ["process"],
    "process.spawn" -> ["process", "spawn"],
    "process.thread" -> ["process", "thread"],
    "db" -> ["db"],
    "db.read" -> ["db", "read"],
    "db.read.own" -> ["db", "read", "own"],
    "dbx" -> ["dbx"]
  )

  pure val ALL_PERMISSIONS: Set[Permission] = SEGMENTS.keys()

  pure def isPrefix(short: List[str], long: List[str]): bool =
    short.length() <= long.length() and short.indices().forall(i => short[i] == long[i])

  pure val COVERED_BY: Permission -> Set[Permission] =
    ALL_PERMISSIONS.mapBy(p => ALL_PERMISSIONS.filter(q => isPrefix(SEGMENTS.get(p), SEGMENTS.get(q))))

  /// The order: a permission covers those that its name is a prefix of.
  pure def covers(held: Permission, needed: Permission): bool = COVERED_BY.get(held).contains(needed)

  pure def holds(held: Set[Permission], needed: Permission): bool = held.exists(p => covers(p, needed))

  /// The same authority, without the permissions that another one covers.
  pure def minimal(held: Set[Permission]): Set[Permission] =
    held.filter(p => not(held.exists(q => q != p and covers(q, p))))

  pure def join(a: Set[Permission], b: Set[Permission]): Set[Permission] = minimal(a.union(b))

  pure def meet(a: Set[Permission], b: Set[Permission]): Set[Permission] =
    minimal(a.filter(p => holds(b, p)).union(b.filter(p => holds(a, p))))
}
