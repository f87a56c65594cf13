/// The terms of this spec, and the values that its instances share.
module attenuationTerms {
  import permissions.* from "../lib/permissions"

  /// A scope admits a fixed set of targets, for the permissions of one family.
  type Scope = { family: Permission, admits: Set[str] }
  /// One way in which a capability may allow a use. `combine` makes several.
  type Member = { permissions: Set[Permission], scopes: Set[Scope] }
  /// A permission and a target. The empty target stands for none given.
  type Request = (Permission, str)

  type Origin = FromRoot | FromNowhere | FromParent(int) | FromMembers((int, int))
  type Capability = { members: Set[Member], origin: Origin }
  type Root = Unclaimed | Open | Sealed

  /// Capabilities are named by their place in `caps`. This name stands for any imitation of one.
  pure val FAKE = -1

  type Command =
    | Start
    | Claim
    | TryClaim
    | ClaimForTests
    | Seal
    | Grant(Set[Permission])
    | Narrow({ cap: int, kept: Set[Permission] })
    | Within({ cap: int, scope: Scope })
    | Combine({ first: int, second: int })
    | Authorize({ cap: int, permission: Permission, target: str })

  type Outcome = Done | Allowed | Nothing | Forged | Lacking | OutOfScope | RootClaimed | RootSealed

  /// What a holder can learn of a capability without using it.
  type View = { permissions: Set[Permission], allows: Set[Request] }

  pure val ONLY_A = { family: "fs", admits: Set("a") }
  pure val ONLY_B = { family: "fs", admits: Set("b") }
  pure val A_OR_B = { family: "fs", admits: Set("a", "b") }
  pure val HOST_A = { family: "net", admits: Set("a") }
  pure val FILE_REQUESTS = tuples(Set("fs.read", "fs.write"), Set("a", "b"))
  pure val MORE_REQUESTS = FILE_REQUESTS.union(Set(("fs.read", ""), ("fs", "a"), ("net.connect", "b")))
}

/// Where capabilities come from and how they are made weaker: laws 1 to 3.
module attenuation {
  import permissions.* from "../lib/permissions"
  import attenuationTerms.*

  /// Commands that have already run when a trace starts.
  const SETUP: List[Command]
  const MAX_CAPS: int
  const GRANTS: Set[Set[Permission]]
  const NARROWINGS: Set[Set[Permission]]
  const SCOPES: Set[Scope]
  const REQUESTS: Set[Request]
  /// Which of "root", "combine" and "forge" this instance attempts.
  const CONCERNS: Set[str]

  type World = { root: Root, caps: List[Capability] }

  /// These two never change. They tell the driver how to start and what to ask.
  var setup: List[Command]
  var requests: Set[Request]
  var world: World
  /// Whether `Seal` has been asked for.
  var wasSealed: bool
  var views: List[View]
  var last: { command: Command, outcome: Outcome }

  pure def memberAllows(m: Member, request: Request): bool =
    holds(m.permissions, request._1) and m.scopes.forall(s => s.admits.contains(request._2))

  pure def held(members: Set[Member]): Set[Permission] = minimal(members.map(m => m.permissions).flatten())

  pure def decide(members: Set[Member], request: Request): Outcome =
    if (members.exists(m => memberAllows(m, request))) Allowed
    else if (members.exists(m => holds(m.permissions, request._1))) OutOfScope
    else Lacking

  pure def viewOf(c: Capability): View = {
    permissions: held(c.members),
    allows: REQUESTS.filter(r => c.members.exists(m => memberAllows(m, r))),
  }

  pure def narrowed(members: Set[Member], kept: Set[Permission]): Set[Member] = members.map(m => {
    permissions: meet(m.permissions, kept),
    scopes: m.scopes,
  })

  pure def scoped(members: Set[Member], scope: Scope): Set[Member] = members.map(m => {
    permissions: meet(m.permissions, Set(scope.family)),
    scopes: m.scopes.union(Set(scope)),
  })

  pure def combined(a: Set[Member], b: Set[Member]): Set[Member] = a.union(b)

  type Result = { world: World, outcome: Outcome }

  pure def answer(w: World, outcome: Outcome): Result = { world: w, outcome: outcome }

  pure def make(w: World, members: Set[Member], origin: Origin): Result =
    answer({ ...w, caps: w.caps.append({ members: members, origin: origin }) }, Done)

  pure def claim(w: World, otherwise: Outcome): Result =
    if (w.root == Unclaimed) answer({ ...w, root: Open }, Done) else answer(w, otherwise)

  pure def unscoped(ps: Set[Permission]): Set[Member] = Set({ permissions: minimal(ps), scopes: Set() })

  pure def perform(w: World, command: Command): Result = match command {
    | Start => answer(w, Done)
    | Claim => claim(w, RootClaimed)
    | TryClaim => claim(w, Nothing)
    | ClaimForTests => answer(w, RootClaimed)
    | Seal => answer({ ...w, root: Sealed }, Done)
    | Grant(ps) => if (w.root == Sealed) answer(w, RootSealed) else make(w, unscoped(ps), FromRoot)
    | Narrow(n) =>
        if (n.cap == FAKE) {
          answer(w, Forged)
        } else if (n.kept.forall(p => holds(held(w.caps[n.cap].members), p))) {
          make(w, narrowed(w.caps[n.cap].members, n.kept), FromParent(n.cap))
        } else answer(w, Lacking)
    | Within(s) =>
        if (s.cap == FAKE) answer(w, Forged)
        else make(w, scoped(w.caps[s.cap].members, s.scope), FromParent(s.cap))
    | Combine(c) =>
        if (c.first == FAKE or c.second == FAKE) answer(w, Forged)
        else make(w, combined(w.caps[c.first].members, w.caps[c.second].members), FromMembers((c.first, c.second)))
    | Authorize(a) =>
        answer(w, if (a.cap == FAKE) Forged else decide(w.caps[a.cap].members, (a.permission, a.target)))
  }

  pure def when(condition: bool, commands: Set[Command]): Set[Command] = if (condition) commands else Set()

  /// Everything that can be attempted, whether or not it will be refused. Only the newest
  /// capability is used and narrowed; `views` shows after every step that the others are as before.
  pure def attempts(w: World): Set[Command] = {
    pure val fakes = if (CONCERNS.contains("forge")) Set(FAKE) else Set()
    pure val newest = w.caps.indices().filter(i => i == w.caps.length() - 1).union(fakes)
    pure val named = w.caps.indices().union(fakes)
    pure val hasRoom = w.caps.length() < MAX_CAPS
    pure val hasRoot = w.root != Unclaimed
    Set(
      when(CONCERNS.contains("root"), Set(Claim, TryClaim)),
      when(CONCERNS.contains("root") and hasRoot, Set(Seal, ClaimForTests)),
      when(hasRoot and hasRoom, GRANTS.map(ps => Grant(ps))),
      when(hasRoom, tuples(newest, NARROWINGS).map(t => Narrow({ cap: t._1, kept: t._2 }))),
      when(hasRoom, tuples(newest, SCOPES).map(t => Within({ cap: t._1, scope: t._2 }))),
      when(
        hasRoom and CONCERNS.contains("combine"),
        tuples(named, newest).map(t => Set(Combine({ first: t._1, second: t._2 }), Combine({ first: t._2, second: t._1 }))).flatten()
      ),
      tuples(newest, REQUESTS).map(t => Authorize({ cap: t._1, permission: t._2._1, target: t._2._2 }))
    ).flatten()
  }

  pure def viewsOf(w: World): List[View] = w.caps.foldl([], (vs, c) => vs.append(viewOf(c)))

  action init = {
    pure val first = SETUP.foldl({ root: Unclaimed, caps: [] }, (w, command) => perform(w, command).world)
    all {
      setup' = SETUP,
      requests' = REQUESTS,
      world' = first,
      wasSealed' = SETUP.select(command => command == Seal) != [],
      views' = viewsOf(first),
      last' = { command: Start, outcome: Done },
    }
  }

  action attempt(command: Command): bool = {
    val result = perform(world, command)
    all {
      setup' = setup,
      requests' = requests,
      world' = result.world,
      wasSealed' = (wasSealed or command == Seal),
      views' = if (result.world == world) views else viewsOf(result.world),
      last' = { command: command, outcome: result.outcome },
    }
  }

  action step = {
    nondet command = attempts(world).oneOf()
    attempt(command)
  }

  /// Law 1. Every capability descends from the unsealed root, and an imitation is allowed nothing.
  val noForgery: bool = and {
    world.caps.indices().forall(i => match world.caps[i].origin {
      | FromRoot => world.root != Unclaimed
      | FromNowhere => false
      | FromParent(p) => 0 <= p and p < i
      | FromMembers(m) => 0 <= m._1 and m._1 < i and 0 <= m._2 and m._2 < i
    }),
    match last.command {
      | Grant(_) => wasSealed implies last.outcome == RootSealed
      | Authorize(a) => a.cap == FAKE implies last.outcome == Forged
      | _ => true
    },
  }

  /// Law 2. Whatever a derived capability allows, its parent allows.
  val noAmplification: bool = world.caps.indices().forall(i => match world.caps[i].origin {
    | FromParent(p) => views[i].allows.subseteq(views[p].allows)
    | _ => true
  })

  /// A new capability allows exactly what was asked for, of what its parent allows. This is stated from
  /// the command, so it also fails on a mistake that a parent and its child share.
  val allowsWhatWasAsked: bool = last.outcome == Done implies {
    def isNewest(allowed: Set[Request]): bool = views[views.length() - 1].allows == allowed
    match last.command {
      | Grant(ps) => isNewest(REQUESTS.filter(r => holds(ps, r._1)))
      | Narrow(n) => isNewest(views[n.cap].allows.filter(r => holds(n.kept, r._1)))
      | Within(s) => isNewest(views[s.cap].allows.filter(r => covers(s.scope.family, r._1) and s.scope.admits.contains(r._2)))
      | _ => true
    }
  }

  /// Law 3. `combine` allows exactly what some member allows, and a use allows no more than that.
  val noLaundering: bool = and {
    world.caps.indices().forall(i => match world.caps[i].origin {
      | FromMembers(m) => views[i].allows == views[m._1].allows.union(views[m._2].allows)
      | _ => true
    }),
    match last.command {
      | Authorize(a) =>
          (last.outcome == Allowed) iff (a.cap != FAKE and views[a.cap].allows.contains((a.permission, a.target)))
      | _ => true
    },
  }

  observation isAllowed = last.outcome == Allowed
  observation isNothing = last.outcome == Nothing
  observation isForged = last.outcome == Forged
  observation isLacking = last.outcome == Lacking
  observation isOutOfScope = last.outcome == OutOfScope
  observation isRootClaimed = last.outcome == RootClaimed
  observation isRootSealed = last.outcome == RootSealed
  observation hasSeveralMembers = world.caps.indices().exists(i => world.caps[i].members.size() > 1)
}
