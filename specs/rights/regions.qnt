/// Rights over ranges of addresses, kept in step with a back end that may fail at any call.
module regions {
  /// The addresses are 0 up to, but without, SIZE.
  const SIZE: int
  const RIGHTS: Set[str]
  /// How many calls the back end may accept in one step before it fails.
  const BUDGETS: Set[int]

  type Region = { start: int, end: int, rights: str }
  type Change = { start: int, end: int, rights: str, budget: int }
  type Request = { size: int, lowest: int, align: int }
  type Command =
    | Start
    | MapNew(Change)
    | Replace(Change)
    | Unmap(Change)
    | Protect(Change)
    | Clear(int)
    | Find(int)
    | FindFree(Request)
  type Outcome = Done | BadArgument | Overlap | BackendFailed | Found(Region) | FreeAt(int) | Nothing
  type Result = { mapped: Set[Region], backing: int -> str, outcome: Outcome }

  /// What the set says.
  var mapped: Set[Region]
  /// What the back end really has at each address: rights, or "" where nothing is mapped.
  var backing: int -> str
  var last: { command: Command, outcome: Outcome }

  pure val ADDRESSES: Set[int] = 0.to(SIZE - 1)

  pure def has(r: Region, a: int): bool = r.start <= a and a < r.end
  pure def isValid(c: Change): bool = 0 <= c.start and c.start < c.end and c.end <= SIZE
  pure def touched(rs: Set[Region], c: Change): Set[Region] =
    rs.filter(r => r.start < c.end and c.start < r.end)

  /// What remains of a region: the parts outside the range, and the part inside if it has rights.
  pure def cut(r: Region, c: Change, rights: str): Set[Region] = Set(
    { ...r, end: c.start },
    { ...r, start: c.end },
    {
      start: if (r.start > c.start) r.start else c.start,
      end: if (r.end < c.end) r.end else c.end,
      rights: rights,
    }
  ).filter(part => part.start < part.end and part.rights != "")

  /// One call to the back end for each region in the range, lowest first, until one fails.
  pure def rewrite(s: Result, c: Change, rights: str): Result = {
    val wanted = touched(s.mapped, c)
    val done = wanted.filter(r => wanted.filter(q => q.start < r.start).size() < c.budget)
    {
      mapped: s.mapped.exclude(done).union(done.map(r => cut(r, c, rights)).flatten()),
      backing: ADDRESSES.mapBy(a =>
        if (c.start <= a and a < c.end and done.exists(r => has(r, a))) rights else s.backing.get(a)),
      outcome: if (done == wanted) Done else BackendFailed,
    }
  }

  pure def add(s: Result, c: Change, budget: int): Result = {
    val added = { start: c.start, end: c.end, rights: c.rights }
    if (budget <= 0) { ...s, outcome: BackendFailed }
    else {
      mapped: s.mapped.union(Set(added)),
      backing: ADDRESSES.mapBy(a => if (has(added, a)) c.rights else s.backing.get(a)),
      outcome: Done,
    }
  }

  pure def collides(rs: Set[Region], c: Change): bool = touched(rs, c) != Set()

  pure def fits(q: Request, a: int): bool = a >= q.lowest and a % q.align == 0 and a + q.size <= SIZE

  pure def lowestFree(rs: Set[Region], q: Request): Outcome = {
    val free = ADDRESSES.filter(a => fits(q, a) and rs.forall(r => r.end <= a or a + q.size <= r.start))
    free.filter(a => free.forall(b => a <= b)).fold(Nothing, (_, a) => FreeAt(a))
  }

  pure def perform(s: Result, command: Command): Result = {
    val bad = { ...s, outcome: BadArgument }
    match command {
      | MapNew(c) =>
          if (not(isValid(c))) bad
          else if (collides(s.mapped, c)) { ...s, outcome: Overlap }
          else add(s, c, c.budget)
      | Replace(c) =>
          if (isValid(c)) add(rewrite(s, c, ""), c, c.budget - touched(s.mapped, c).size()) else bad
      | Unmap(c) => if (isValid(c)) rewrite(s, c, "") else bad
      | Protect(c) => if (isValid(c)) rewrite(s, c, c.rights) else bad
      | Clear(budget) => rewrite(s, { start: 0, end: SIZE, rights: "", budget: budget }, "")
      | Find(a) => { ...s, outcome: s.mapped.filter(r => has(r, a)).fold(Nothing, (_, r) => Found(r)) }
      | FindFree(q) => if (q.size > 0) { ...s, outcome: lowestFree(s.mapped, q) } else bad
      | Start => s
    }
  }

  /// Every valid range, an empty one, and one that runs past the end.
  pure def changes(rights: Set[str]): Set[Change] =
    tuples(ADDRESSES, 1.to(SIZE), rights, BUDGETS)
      .map(t => { start: t._1, end: t._2, rights: t._3, budget: t._4 })
      .filter(c => isValid(c))
      .union(tuples(Set(1, SIZE + 1), rights).map(t => { start: 1, end: t._1, rights: t._2, budget: 1 }))

  pure val COMMANDS: Set[Command] = Set(
    changes(RIGHTS).filter(c => c.budget <= 1).map(c => MapNew(c)),
    changes(RIGHTS).map(c => Replace(c)),
    changes(Set("")).map(c => Unmap(c)),
    changes(RIGHTS).map(c => Protect(c)),
    BUDGETS.map(budget => Clear(budget)),
    0.to(SIZE).map(a => Find(a)),
    tuples(0.to(SIZE), Set(0, 1), Set(1, 2)).map(t => FindFree({ size: t._1, lowest: t._2, align: t._3 }))
  ).flatten()

  action attempt(command: Command): bool = {
    val result = perform({ mapped: mapped, backing: backing, outcome: Done }, command)
    all {
      mapped' = result.mapped,
      backing' = result.backing,
      last' = { command: command, outcome: result.outcome },
    }
  }

  action init = all {
    mapped' = Set(),
    backing' = ADDRESSES.mapBy(_ => ""),
    last' = { command: Start, outcome: Done },
  }

  action step = {
    nondet command = COMMANDS.oneOf()
    attempt(command)
  }

  val disjoint: bool = mapped.forall(r => and {
    0 <= r.start and r.start < r.end and r.end <= SIZE,
    mapped.forall(q => q == r or q.end <= r.start or r.end <= q.start),
  })

  /// The set says what the back end has, also after a failure.
  val tellsTheTruth: bool = ADDRESSES.forall(a =>
    if (backing.get(a) == "") mapped.forall(r => not(has(r, a)))
    else mapped.exists(r => has(r, a) and r.rights == backing.get(a)))

  def isFree(q: Request, a: int): bool =
    fits(q, a) and ADDRESSES.forall(b => (a <= b and b < a + q.size) implies backing.get(b) == "")

  /// `findFree` gives the lowest place where the back end has room, and nothing only if it has none.
  val findsLowestFree: bool = match last.command {
    | FindFree(q) => match last.outcome {
        | FreeAt(a) => isFree(q, a) and ADDRESSES.forall(b => b < a implies not(isFree(q, b)))
        | Nothing => ADDRESSES.forall(a => not(isFree(q, a)))
        | _ => q.size == 0
      }
    | _ => true
  }

  observation isOverlap = last.outcome == Overlap
  observation isBackendFailed = last.outcome == BackendFailed
  observation isFull = mapped.size() == SIZE
}
