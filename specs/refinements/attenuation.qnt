/// `attenuation` refines `capabilities`: each attempt changes the world as the definition says, and is
/// allowed exactly when the definition allows it. What the definition lacks is mapped like this:
///
/// - Members are a set, so worlds are compared without the numbers of parts, and equal parts count once.
/// - Claiming the root is a stutter, whatever its outcome.
/// - Narrowing to a permission that is not held is refused, which is a stutter. The definition would
///   make a capability without that permission.
module attenuationRefinement {
  import capabilities as C from "../capabilities"
  // Without this export, Quint cannot flatten an instance of this module for Apalache.
  export C
  import permissions.* from "../lib/permissions"
  import attenuationTerms.* from "../attenuation"
  import attenuation.* from "../attenuation"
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
