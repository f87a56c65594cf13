/// The actions of `laws`, with few enough arguments to explore. Names are given out in order, and
/// the first part that can serve a use does, as in the code. Some arguments are ones that a guard
/// must turn down.
/// @holds noForgery noAmplification noLaundering refusalHasReason endingIsFinal endingCloses refusalHasNoEffect
/// @bounds 4 capabilities, 2 requests, 2 uses
/// @z3 4
module lawsSmall {
  import capabilities.* from "./capabilities"
  import laws(
    CAPS = 0.to(4), PARTS = 0.to(3), USES = 0.to(1), SIZES = Set(1),
    REQUESTS = Set(("fs.read", "a"), ("fs.write", "a"))
  ) as L from "./laws"

  pure val READ = ("fs.read", "a")
  pure val BOTH = Set(READ, ("fs.write", "a"))
  pure val NEVER_MADE = 9
  pure val RESTRICTIONS = Map(
    "switch" -> Switch({ keepOpen: false }), "keepOpen" -> Switch({ keepOpen: true }),
    "budget" -> Budget(1), "approval" -> Approval
  )

  val count = L::history.made.size()
  val newest = count - 1
  val isUntouched = L::history.uses == Set() and L::history.endings == Set()
  /// The second capability is a budget or a switch, and the third is narrowed.
  val isWorthCombining = L::history.dropped.exists(x => x._1 == 2) and L::world.left.keys().union(L::world.closers).contains(1)

  def may(way: str): bool =
    if (count == 0 or L::history.wasSealed) way == "grant"
    else if (count == 1) isUntouched
    else if (count == 2) Set("narrow", "switch", "budget").contains(way) and L::history.grants.size() == 1 and L::history.uses == Set()
    else count == 3 and way == "combine" and isWorthCombining and isUntouched

  def sources(first: Cap, second: Cap): Set[Part -> Part] = {
    val taken = partsOf(L::world, first).size()
    val right = partsOf(L::world, second).map(p => p + taken).mapBy(p => p - taken)
    Set(right, Map(), inPlace(L::world, second), right.put(3, 3))
  }

  action derive = {
    nondet made = Set(count, newest).filter(c => c >= 0).oneOf()
    nondet parent = L::history.made.union(Set(NEVER_MADE)).oneOf()
    // A name that is taken may be tried in any way.
    def tries(way: str): bool = made != count or may(way)
    any {
      all { tries("grant"), parent == NEVER_MADE, L::grant(made, BOTH) },
      all { tries("narrow"), L::narrow(made, parent, Set(READ)) },
      { nondet way = RESTRICTIONS.keys().oneOf()
        all { tries(way), L::restrict(made, parent, RESTRICTIONS.get(way)) } },
      all {
        tries("combine"),
        { nondet second = Set(newest, NEVER_MADE).oneOf()
          nondet source = sources(parent, second).oneOf()
          L::combine(made, parent, second, source) },
      },
    }
  }

  action attempt = {
    nondet c = L::history.made.union(Set(NEVER_MADE)).oneOf()
    nondet q = BOTH.oneOf()
    nondet u = Set(0, L::history.uses.size()).filter(n => n <= 1).oneOf()
    val first = 0.to(3).fold(4, (least, p) => if (p < least and serves(L::world, c, p, q)) p else least)
    any { L::allow(u, c, if (first == 4) 0 else first, q), all { u == 0, L::refuse(c, q) } }
  }

  action init = L::init

  action step = any {
    derive,
    attempt,
    all { count <= 1, isUntouched, L::seal },
    { nondet r = L::history.made.union(Set(NEVER_MADE)).oneOf()
      any { L::end(r), L::approve(r) } },
  }

  observation isGranted = L::world.caps != Set()
  observation isSealed = L::world.isSealed
  observation isNarrowed = L::history.dropped.exists(x => not(L::history.grants.contains(x._1)))
  observation isCombined = L::world.parts.exists(x => x._2 != 0)
  observation isApproved = L::history.approvals != Set()
  observation isClosed = L::world.open != L::history.uses
  observation isSpentOnce = L::world.left.keys().exists(r => L::isSpent(L::history, r) and L::history.count.get(r) > 0)
  observation isRefused = L::last.outcome == L::Refused

  val noForgery = L::noForgery
  val noAmplification = L::noAmplification
  val noLaundering = L::noLaundering
  val refusalHasReason = L::refusalHasReason
  val endingIsFinal = L::endingIsFinal
  val endingCloses = L::endingCloses
  val refusalHasNoEffect = L::refusalHasNoEffect
  val allLaws = L::allLaws
}

/// A sealed root goes on granting.
/// @violates noForgery
/// @replace { ...w, isSealed: true }
/// @with w
module lawsSealsNothing {
  import lawsSmall.*
}

/// A derived capability leaves its parent's restrictions behind.
/// @violates noAmplification
/// @replace tuples(source.keys(), w.behind)
/// @with tuples(source.keys(), w.behind.filter(_ => false))
module lawsShedsRestrictions {
  import lawsSmall.*
}

/// A part of a combined capability may serve what another part holds.
/// @violates noLaundering
/// @replace w.holds.contains((c, p, q)) and
/// @with w.parts.contains((c, p)) and partsOf(w, c).exists(other => w.holds.contains((c, other, q))) and
module lawsPoolsParts {
  import lawsSmall.*
}

/// Ending a capability ends its parent and siblings.
/// @violates refusalHasReason
/// @replace restrictionsOn(w, c, p).forall(r => not(objects(w, r)))
/// @with w.caps.forall(r => not(objects(w, r)))
module lawsEndsEverything {
  import lawsSmall.*
}

/// @violates endingIsFinal
/// @replace w.ended.contains(r) or w.unapproved.contains(r)
/// @with w.unapproved.contains(r)
module lawsIgnoresEnding {
  import lawsSmall.*
}

/// @violates endingCloses
/// @replace w.open.filter(u => not(w.closers.contains(r) and w.passed.contains((u, r))))
/// @with w.open
module lawsLeavesOpen {
  import lawsSmall.*
}

/// @violates refusalHasNoEffect
/// @replace become(world),
/// @with become({ ...world, left: world.left.keys().mapBy(r => 0) }),
module lawsChargesRefusals {
  import lawsSmall.*
}
