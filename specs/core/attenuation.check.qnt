/// `attenuation` refines `capabilities`: each attempt changes the world as the definition says, and is
/// allowed exactly when the definition allows it. What the definition lacks is mapped like this:
///
/// - Members are a set, so worlds are compared without the numbers of parts, and equal parts count once.
/// - Claiming the root is a stutter, whatever its outcome.
/// - Narrowing to a permission that is not held is refused, which is a stutter. The definition would
///   make a capability without that permission.
module attenuationRefinement {
  import capabilities as C from "../laws/capabilities"
  // Without this export, Quint cannot flatten an instance of this module for Apalache.
  export C
  import permissions.* from "../lib/permissions"
  import attenuationTerms.* from "./attenuation"
  import attenuation.* from "./attenuation"
  export attenuation.*

  pure def under(ps: Set[Permission]): Set[Request] = REQUESTS.filter(q => holds(ps, q._1))
  pure def admitted(scope: Scope): Set[Request] = REQUESTS.filter(q => scope.admits.contains(q._2))

  pure def requestsOf(m: Member): Set[Request] = under(m.permissions).filter(q => m.scopes.forall(s => admitted(s).contains(q)))

  pure def abstracted(w: World): C::World = {
    pure val numbered = w.caps.indices().map(c =>
      w.caps[c].members.fold(Set(), (so, m) => so.union(Set((c, so.size(), requestsOf(m)))))).flatten()
    {
      ...C::NOTHING,
      isSealed: w.root == Sealed,
      caps: w.caps.indices(),
      parts: numbered.map(x => (x._1, x._2)),
      holds: numbered.map(x => x._3.map(q => (x._1, x._2, q))).flatten(),
    }
  }

  pure def unnumbered(a: C::World): (C::World, Set[(int, Set[Request])]) =
    ({ ...a, parts: Set(), holds: Set() }, a.parts.map(x => (x._1, REQUESTS.filter(q => a.holds.contains((x._1, x._2, q))))))

  pure def isStep(w: World, command: Command): bool = {
    pure val a = abstracted(w)
    pure val made = a.caps.size()
    pure val result = perform(w, command)
    pure val b = abstracted(result.world)
    pure val isRefused = not(Set(Done, Allowed).contains(result.outcome))
    pure def gives(isEnabled: bool, later: C::World): bool =
      if (isEnabled) not(isRefused) and unnumbered(b) == unnumbered(later) else isRefused and b == a
    match command {
      | Seal => gives(true, C::sealed(a))
      | Grant(ps) => gives(not(a.isSealed), C::granted(a, made, under(ps)))
      | Narrow(n) => gives(
          a.caps.contains(n.cap) and n.kept.forall(p => w.caps[n.cap].members.exists(m => holds(m.permissions, p))),
          C::narrowed(a, made, n.cap, under(n.kept)))
      | Within(s) =>
          gives(a.caps.contains(s.cap), C::narrowed(a, made, s.cap, under(Set(s.scope.family)).intersect(admitted(s.scope))))
      | Combine(c) => {
          pure val taken = C::partsOf(a, c.first).size()
          pure val source = C::partsOf(a, c.second).map(p => p + taken).mapBy(p => p - taken)
          gives(a.caps.contains(c.first) and a.caps.contains(c.second), C::combined(a, made, c.first, c.second, source))
        }
      // There are no restrictions to charge, and the use is over at once.
      | Authorize(u) => b == a and (not(isRefused) iff C::allows(a, u.cap, (u.permission, u.target)))
      | _ => b == a
    }
  }

  pure def startsWell(commands: List[Command]): bool = {
    pure val first = { root: Unclaimed, caps: [] }
    commands.foldl((first, abstracted(first) == C::NOTHING), (so, command) =>
      (perform(so._1, command).world, so._2 and isStep(so._1, command)))._2
  }

  val refinesDefinition: bool = startsWell(SETUP) and attempts(world).forall(command => isStep(world, command))
}

/// @holds noForgery noAmplification noLaundering allowsWhatWasAsked refinesDefinition
/// @bounds from an unclaimed root, 2 capabilities, imitations
/// @z3 4
module attenuationRoot {
  import attenuationTerms.* from "./attenuation"
  import attenuationRefinement(
    SETUP = [], MAX_CAPS = 2, GRANTS = Set(Set("fs")), NARROWINGS = Set(Set("fs.read")),
    SCOPES = Set(ONLY_A), REQUESTS = Set(("fs.read", "a"), ("fs.write", "b")),
    CONCERNS = Set("root", "combine", "forge")
  ).*
}

/// @holds noForgery noAmplification noLaundering allowsWhatWasAsked refinesDefinition
/// @bounds a chain of 4 from `*`, 5 narrowings, 4 scopes
module attenuationChain {
  import attenuationTerms.* from "./attenuation"
  import attenuationRefinement(
    SETUP = [Claim, Grant(Set("*"))], MAX_CAPS = 4, GRANTS = Set(),
    NARROWINGS = Set(Set("*"), Set("fs"), Set("fs.read"), Set("fs.read", "fs.write"), Set("fs.write", "net")),
    SCOPES = Set(ONLY_A, ONLY_B, A_OR_B, HOST_A), REQUESTS = MORE_REQUESTS,
    CONCERNS = Set()
  ).*
}

/// @holds noForgery noAmplification noLaundering allowsWhatWasAsked
/// @bounds 2 scoped grants, then 3 more capabilities
module attenuationCombine {
  import attenuationTerms.* from "./attenuation"
  import attenuation(
    SETUP = [
      Claim,
      Grant(Set("fs.read", "net")), Within({ cap: 0, scope: ONLY_A }),
      Grant(Set("fs.write")), Within({ cap: 2, scope: ONLY_B })
    ],
    MAX_CAPS = 7, GRANTS = Set(Set("fs")),
    NARROWINGS = Set(Set("fs"), Set("fs.read"), Set("fs.read", "fs.write")),
    SCOPES = Set(ONLY_A, A_OR_B, HOST_A), REQUESTS = MORE_REQUESTS,
    CONCERNS = Set("combine")
  ).* from "./attenuation"
}

/// @simulates noForgery noAmplification noLaundering allowsWhatWasAsked
/// @bounds 12 capabilities, every command
/// @scenarios
module attenuationLarge {
  import attenuationTerms.* from "./attenuation"
  import attenuation(
    SETUP = [], MAX_CAPS = 12, GRANTS = Set(Set("*"), Set("fs"), Set("fs.read", "net.connect")),
    NARROWINGS = Set(Set("fs"), Set("fs.read"), Set("fs.write"), Set("net")),
    SCOPES = Set(ONLY_A, ONLY_B, A_OR_B, HOST_A), REQUESTS = MORE_REQUESTS,
    CONCERNS = Set("root", "combine", "forge")
  ).* from "./attenuation"

  run sealTest =
    init.then(attempt(Claim))
      .then(attempt(Grant(Set("fs"))))
      .then(attempt(Seal))
      .then(attempt(Grant(Set("*"))))
      .expect(last.outcome == RootSealed)
      .then(attempt(Authorize({ cap: 0, permission: "fs.read", target: "a" })))
      .expect(last.outcome == Allowed)

  run membersStayApartTest =
    init.then(attempt(Claim))
      .then(attempt(Grant(Set("fs.read"))))
      .then(attempt(Within({ cap: 0, scope: ONLY_A })))
      .then(attempt(Grant(Set("fs.write"))))
      .then(attempt(Within({ cap: 2, scope: ONLY_B })))
      .then(attempt(Combine({ first: 1, second: 3 })))
      .then(attempt(Authorize({ cap: 4, permission: "fs.write", target: "a" })))
      .expect(last.outcome == OutOfScope)
}

/// @violates noForgery
/// @replace if (n.cap == FAKE) { answer(w, Forged)
/// @with if (n.cap == FAKE) { make(w, unscoped(n.kept), FromNowhere)
module attenuationTrustsShape {
  import attenuationTerms.* from "./attenuation"
  import attenuation(
    SETUP = [Claim], MAX_CAPS = 2, GRANTS = Set(Set("fs.read")), NARROWINGS = Set(Set("fs")),
    SCOPES = Set(), REQUESTS = FILE_REQUESTS, CONCERNS = Set("forge")
  ).* from "./attenuation"
}

/// @violates noAmplification
/// @replace permissions: meet(m.permissions, kept),
/// @with permissions: minimal(kept),
/// @replace } else if (n.kept.forall(p => holds(held(w.caps[n.cap].members), p))) {
/// @with } else if (true) {
module attenuationNarrowUnchecked {
  import attenuationTerms.* from "./attenuation"
  import attenuation(
    SETUP = [Claim], MAX_CAPS = 2, GRANTS = Set(Set("fs.read")), NARROWINGS = Set(Set("fs")),
    SCOPES = Set(), REQUESTS = FILE_REQUESTS, CONCERNS = Set()
  ).* from "./attenuation"
}

/// @violates noAmplification
/// @replace scopes: m.scopes.union(Set(scope)),
/// @with scopes: Set(scope),
module attenuationScopeReplaces {
  import attenuationTerms.* from "./attenuation"
  import attenuation(
    SETUP = [Claim], MAX_CAPS = 3, GRANTS = Set(Set("fs")), NARROWINGS = Set(),
    SCOPES = Set(ONLY_A, A_OR_B), REQUESTS = FILE_REQUESTS, CONCERNS = Set()
  ).* from "./attenuation"
}

/// @violates noLaundering
/// @replace pure def combined(a: Set[Member], b: Set[Member]): Set[Member] = a.union(b)
/// @with pure def combined(a: Set[Member], b: Set[Member]): Set[Member] = a.union(b).map(m => { permissions: held(a.union(b)), scopes: m.scopes })
module attenuationCombinePools {
  import attenuationTerms.* from "./attenuation"
  import attenuation(
    SETUP = [Claim], MAX_CAPS = 4, GRANTS = Set(Set("fs.read"), Set("fs.write")), NARROWINGS = Set(),
    SCOPES = Set(ONLY_A), REQUESTS = FILE_REQUESTS, CONCERNS = Set("combine")
  ).* from "./attenuation"
}

/// @violates allowsWhatWasAsked refinesDefinition
/// @replace holds(m.permissions, request._1) and m.scopes.forall(s => s.admits.contains(request._2))
/// @with holds(m.permissions, request._1)
module attenuationIgnoresScopes {
  import attenuationTerms.* from "./attenuation"
  import attenuationRefinement(
    SETUP = [Claim], MAX_CAPS = 2, GRANTS = Set(Set("fs")), NARROWINGS = Set(),
    SCOPES = Set(ONLY_A), REQUESTS = FILE_REQUESTS, CONCERNS = Set()
  ).*
}

/// @violates noForgery
/// @replace | Seal => answer({ ...w, root: Sealed }, Done)
/// @with | Seal => answer(w, Done)
module attenuationStaysOpen {
  import attenuationTerms.* from "./attenuation"
  import attenuation(
    SETUP = [Claim], MAX_CAPS = 1, GRANTS = Set(Set("fs")), NARROWINGS = Set(),
    SCOPES = Set(), REQUESTS = FILE_REQUESTS, CONCERNS = Set("root")
  ).* from "./attenuation"
}
