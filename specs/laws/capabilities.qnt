/// What a capability is, how one is derived, and when a use is allowed. Every other spec of
/// capabilities refines this one. `laws.qnt` states what follows from it.
///
/// A capability has parts; only `combine` gives one more than a single part. Each part holds some
/// requests and stands behind some restrictions. A restriction is named by the capability that it made.
module capabilities {
  type Cap = int
  type Part = int
  type Use = int
  /// A permission and a target.
  type Request = (str, str)

  /// A `Switch` can be ended, by revocation or expiry. Unless it keeps them open, that closes its uses.
  type Restriction = Switch({ keepOpen: bool }) | Budget(int) | Approval

  type World = {
    isSealed: bool,
    caps: Set[Cap],
    parts: Set[(Cap, Part)],
    holds: Set[(Cap, Part, Request)],
    behind: Set[(Cap, Part, Cap)],
    switches: Set[Cap],
    closers: Set[Cap],
    ended: Set[Cap],
    unapproved: Set[Cap],
    // The uses that each budget has left.
    left: Cap -> int,
    // The uses that are open, and the restrictions that let each through.
    open: Set[Use],
    passed: Set[(Use, Cap)],
  }

  pure val NOTHING: World = {
    isSealed: false, caps: Set(), parts: Set(), holds: Set(), behind: Set(), switches: Set(),
    closers: Set(), ended: Set(), unapproved: Set(), left: Map(), open: Set(), passed: Set(),
  }

  // Deriving. `made` is the new capability.

  pure def granted(w: World, made: Cap, requests: Set[Request]): World = {
    ...w,
    caps: w.caps.union(Set(made)),
    parts: w.parts.union(Set((made, 0))),
    holds: w.holds.union(requests.map(q => (made, 0, q))),
  }

  pure def partsOf(w: World, c: Cap): Set[Part] = w.parts.filter(x => x._1 == c).map(x => x._2)

  /// Each part of `made` that is a key of `source` copies a part of `parent`, and keeps these requests of it.
  pure def copied(w: World, made: Cap, parent: Cap, source: Part -> Part, keeps: Request => bool): World = {
    ...w,
    caps: w.caps.union(Set(made)),
    parts: w.parts.union(source.keys().map(p => (made, p))),
    holds: w.holds.union(
      tuples(source.keys(), w.holds)
        .filter(x => x._2._1 == parent and x._2._2 == source.get(x._1) and keeps(x._2._3))
        .map(x => (made, x._1, x._2._3))),
    behind: w.behind.union(
      tuples(source.keys(), w.behind)
        .filter(x => x._2._1 == parent and x._2._2 == source.get(x._1))
        .map(x => (made, x._1, x._2._3))),
  }

  pure def inPlace(w: World, c: Cap): Part -> Part = partsOf(w, c).mapBy(p => p)

  /// `narrow` keeps the requests of some permissions, and `within` those of some targets.
  pure def narrowed(w: World, made: Cap, parent: Cap, requests: Set[Request]): World =
    copied(w, made, parent, inPlace(w, parent), q => requests.contains(q))

  pure def restricted(w: World, made: Cap, parent: Cap, restriction: Restriction): World = {
    pure val copy = copied(w, made, parent, inPlace(w, parent), _ => true)
    pure val v = { ...copy, behind: copy.behind.union(partsOf(w, parent).map(p => (made, p, made))) }
    match restriction {
      | Switch(s) => {
          ...v,
          switches: v.switches.union(Set(made)),
          closers: if (s.keepOpen) v.closers else v.closers.union(Set(made)),
        }
      | Budget(uses) => { ...v, left: v.left.put(made, uses) }
      | Approval => { ...v, unapproved: v.unapproved.union(Set(made)) }
    }
  }

  /// The parts of `first` keep their numbers, and `source` numbers those of `second` anew.
  pure def combined(w: World, made: Cap, first: Cap, second: Cap, source: Part -> Part): World =
    copied(copied(w, made, first, inPlace(w, first), _ => true), made, second, source, _ => true)

  // Using.

  pure def objects(w: World, r: Cap): bool =
    w.ended.contains(r) or w.unapproved.contains(r) or (w.left.keys().contains(r) and w.left.get(r) <= 0)

  pure def restrictionsOn(w: World, c: Cap, p: Part): Set[Cap] = w.caps.filter(r => w.behind.contains((c, p, r)))

  /// One part alone must hold the request and pass all of its restrictions.
  pure def serves(w: World, c: Cap, p: Part, q: Request): bool =
    w.holds.contains((c, p, q)) and restrictionsOn(w, c, p).forall(r => not(objects(w, r)))

  pure def allows(w: World, c: Cap, q: Request): bool = partsOf(w, c).exists(p => serves(w, c, p, q))

  pure def used(w: World, u: Use, c: Cap, p: Part): World = {
    ...w,
    left: w.left.keys().mapBy(r => w.left.get(r) - if (w.behind.contains((c, p, r))) 1 else 0),
    open: w.open.union(Set(u)),
    passed: w.passed.union(restrictionsOn(w, c, p).map(r => (u, r))),
  }

  // What the owner of a restriction, or of the root, can do.

  pure def ended(w: World, r: Cap): World = {
    ...w,
    ended: w.ended.union(Set(r)),
    open: w.open.filter(u => not(w.closers.contains(r) and w.passed.contains((u, r)))),
  }

  pure def approved(w: World, r: Cap): World = { ...w, unapproved: w.unapproved.exclude(Set(r)) }

  pure def sealed(w: World): World = { ...w, isSealed: true }
}
