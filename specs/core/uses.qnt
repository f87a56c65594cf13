/// One call of a wrapper, which may touch several targets, and the user's code that runs inside it.
///
/// The capability is a log over a shared budget "S" over two members. "A" admits the target "a", has
/// a budget of its own and closes when revoked. "B" admits "a" and "b", and is revoked with keepOpen.
module uses {
  type Command =
    | Start
    | Begin
    | Require(str)
    | Authorize(List[str])
    | AuthorizeUnscoped
    | AllowsTogether(List[str])
    | Listen
    | Unlisten
    | Revoke(str)
    | Interfere(str)
    | Lend(str)
    | LendImitation

  type Verdict = Done | Allowed | Forged | Lacking | OutOfScope | Revoked | Exhausted | Unapproved
  /// `logged` has the judged targets of an allowed use, or the written one of a refusal.
  type Outcome = { verdict: Verdict, logged: List[str] }

  /// `served` are the restrictions that have let the current use through.
  type World = { left: str -> int, revoked: Set[str], served: Set[str], listening: bool, heard: bool }

  /// The history of the current call: the budgets as it began, whether a target has been allowed since,
  /// and the budgets that its hooks have tried to use themselves.
  type Call = { left: str -> int, isAllowed: bool, hookUsed: List[str] }

  var world: World
  var call: Call
  /// `watched` says whether member A's restriction is being watched for the listener.
  var view: { left: str -> int, ended: bool, heard: bool, watched: bool }
  var last: { command: Command, outcome: Outcome, before: World }

  pure def hasUses(w: World, budget: str): bool = w.left.get(budget) > 0 or w.served.contains(budget)

  pure def standing(w: World, member: str): Verdict =
    if (w.revoked.contains(member) and (member == "A" or not(w.served.contains("B")))) Revoked
    else if (not(hasUses(w, "S")) or (member == "A" and not(hasUses(w, "A")))) Exhausted
    else Allowed

  pure def admits(member: str, target: str): bool = target == "a" or (member == "B" and target == "b")
  pure def serves(w: World, member: str, target: str): bool = standing(w, member) == Allowed and admits(member, target)
  pure def gravest(verdicts: Set[Verdict], otherwise: Verdict): Verdict =
    if (verdicts.contains(Revoked)) Revoked else if (verdicts.contains(Exhausted)) Exhausted else otherwise
  pure val MEMBERS = Set("A", "B")
  pure def isInForce(w: World): bool = MEMBERS.exists(m => standing(w, m) == Allowed)

  pure def refusal(w: World, target: str): Verdict =
    gravest(MEMBERS.filter(m => admits(m, target) or not(isInForce(w))).map(m => standing(w, m)), OutOfScope)

  type Result = { world: World, outcome: Outcome }
  pure def answer(w: World, verdict: Verdict, logged: List[str]): Result =
    { world: { ...w, heard: w.heard or (w.listening and w.served.contains("A") and w.revoked.contains("A")) }, outcome: { verdict: verdict, logged: logged } }

  pure def spend(w: World, budgets: Set[str]): World =
    { ...w, left: w.left.keys().mapBy(b => w.left.get(b) - if (budgets.contains(b) and w.left.get(b) > 0) 1 else 0) }

  /// `usable` are the members that may serve.
  pure def authorize(w: World, targets: List[str], usable: Set[str]): Result = {
    pure val refused = targets.select(t => not(usable.exists(m => serves(w, m, t))))
    pure val payers = targets.foldl(Set("S"), (found, t) => found.union(Set(if (usable.contains("A") and serves(w, "A", t)) "A" else "B")))
    pure val charged = payers.exclude(w.served)
    if (refused == []) answer({ ...spend(w, charged), served: w.served.union(payers) }, Allowed, targets)
    else answer(w, refusal(w, refused[0]), ["written"])
  }

  pure def revoke(w: World, member: str): World = { ...w, revoked: w.revoked.union(Set(member)) }

  /// A use of "a", with all in force, during which the user's code does something.
  pure def interfere(w: World, what: str): Result =
    if (what == "scopeRevokes") authorize(revoke(w, "A"), ["a"], MEMBERS)
    else if (what == "scopeSpends") authorize(spend(w, Set("A")), ["a"], MEMBERS)
    else if (what == "scopeThrows" or what == "scopeIsVague" or what == "losesLastUse") authorize(w, ["a"], Set("B"))
    else if (what == "reserveSpends") authorize(spend(w, Set("S")), ["a"], MEMBERS)
    else if (what == "sinkRevokes") answer(revoke(w, "A"), Revoked, ["written"])
    else if (what == "sinkSpends") {
      pure val after = authorize(w, ["a"], MEMBERS)
      { ...after, world: spend(after.world, Set("S")) }
    } else if (what == "sinkUsesLog") {
      pure val after = authorize(w, ["a"], MEMBERS)
      { ...after, outcome: { verdict: Allowed, logged: ["written", "a"] } }
    } else answer(w, Unapproved, ["written"])

  pure val INTERFERENCES = Set(
    "scopeRevokes", "scopeSpends", "scopeThrows", "scopeIsVague", "losesLastUse", "sinkRevokes", "sinkSpends", "sinkUsesLog",
    "checkThrows", "checkInventsCode", "reserveSpends", "reserveThrows", "announceThrows"
  )

  pure def perform(w: World, command: Command): Result = match command {
    | Start => answer(w, Done, [])
    | Begin => answer({ ...w, served: Set(), listening: false, heard: false }, Done, [])
    | Require(permission) =>
        if (permission == "fs.write") answer(w, Lacking, ["written"])
        else if (isInForce(w)) answer(w, Done, [])
        else answer(w, refusal(w, ""), ["written"])
    | Authorize(targets) => authorize(w, targets, MEMBERS)
    | AuthorizeUnscoped => answer(w, refusal(w, ""), ["written"])
    | AllowsTogether(targets) =>
        answer(w, if (MEMBERS.exists(m => targets.select(t => not(serves(w, m, t))) == [])) Allowed else OutOfScope, [])
    | Listen => answer({ ...w, listening: true }, Done, [])
    | Unlisten => answer({ ...w, listening: false }, Done, [])
    | Revoke(member) => answer(revoke(w, member), Done, [])
    | Interfere(what) => interfere(w, what)
    // However the borrower finishes, what it kept has ended.
    | Lend(_) => answer(w, Revoked, [])
    | LendImitation => answer(w, Forged, [])
  }

  pure val LISTS = Set(["a"], ["b"], ["c"], ["a", "a"], ["a", "b"], ["b", "c"])

  pure def attempts(w: World): Set[Command] = Set(
    Set(Begin, Require("fs.read"), Require("fs.write"), AuthorizeUnscoped, Revoke("A"), Revoke("B")),
    if (w.heard) Set() else Set(if (w.listening) Unlisten else Listen),
    if (w.served == Set() and w.revoked == Set()) Set("returns", "throws", "rejects").map(how => Lend(how)).union(Set(LendImitation)) else Set(),
    LISTS.map(ts => Authorize(ts)),
    LISTS.map(ts => AllowsTogether(ts)),
    if (w.served == Set() and MEMBERS.forall(m => standing(w, m) == Allowed)) INTERFERENCES.map(what => Interfere(what)) else Set(),
    // A member that has served the call already can still be revoked during its next target.
    if (w.served.contains("A") and standing(w, "A") == Allowed) Set(Interfere("sinkRevokes")) else Set()
  ).flatten()

  pure def viewOf(w: World): { left: str -> int, ended: bool, heard: bool, watched: bool } = {
    left: w.left,
    ended: w.served.contains("A") and w.revoked.contains("A"),
    heard: w.heard,
    watched: w.listening and w.served.contains("A") and not(w.heard),
  }

  pure val FIRST: World = { left: Map("S" -> 3, "A" -> 2), revoked: Set(), served: Set(), listening: false, heard: false }

  pure def began(w: World): Call = { left: w.left, isAllowed: false, hookUsed: [] }

  pure def noted(c: Call, command: Command, result: Result): Call = {
    pure val isAllowed = c.isAllowed or result.outcome.verdict == Allowed
    match command {
      | Begin => began(result.world)
      | Authorize(_) => { ...c, isAllowed: isAllowed }
      | Interfere(what) => {
          ...c,
          isAllowed: isAllowed,
          hookUsed: c.hookUsed.concat(if (what == "scopeSpends") ["A"] else if (Set("reserveSpends", "sinkSpends").contains(what)) ["S"] else []),
        }
      | _ => c
    }
  }

  action init = all {
    world' = FIRST,
    call' = began(FIRST),
    view' = viewOf(FIRST),
    last' = { command: Start, outcome: { verdict: Done, logged: [] }, before: FIRST },
  }

  action attempt(command: Command): bool = {
    val result = perform(world, command)
    all {
      world' = result.world,
      call' = noted(call, command, result),
      view' = viewOf(result.world),
      last' = { command: command, outcome: result.outcome, before: world },
    }
  }

  action step = {
    nondet command = attempts(world).oneOf()
    attempt(command)
  }

  /// Its hooks' own uses aside, a call costs each budget at most one, and nothing until a target is allowed.
  /// The shared budget pays for every call that is allowed.
  val oneCallIsOneUse: bool = and {
    Set("S", "A").forall(b =>
      call.left.get(b) - view.left.get(b) <= call.hookUsed.select(used => used == b).length() + if (call.isAllowed) 1 else 0),
    call.isAllowed implies view.left.get("S") < call.left.get("S"),
  }

  /// Law 5.
  val refusalHasNoEffect: bool = or {
    Set(Done, Allowed).contains(last.outcome.verdict),
    world.left == last.before.left,
    // The hook's own use, which was allowed.
    last.command == Interfere("reserveSpends") and world.left == spend(last.before, Set("S")).left,
  }

  observation continuesPastItsBudget = last.outcome.verdict == Allowed and last.before.left.get("S") == 0
  observation continuesPastKeepOpen = last.outcome.logged == ["b"] and last.before.revoked.contains("B")
  observation isHeard = world.heard
  observation isUnapproved = last.outcome.verdict == Unapproved
}
