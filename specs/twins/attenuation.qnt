/// @violates noForgery
/// @replace if (n.cap == FAKE) { answer(w, Forged)
/// @with if (n.cap == FAKE) { make(w, unscoped(n.kept), FromNowhere)
module attenuationTrustsShape {
  import attenuationTerms.* from "../attenuation"
  import attenuation(
    SETUP = [Claim], MAX_CAPS = 2, GRANTS = Set(Set("fs.read")), NARROWINGS = Set(Set("fs")),
    SCOPES = Set(), REQUESTS = FILE_REQUESTS, CONCERNS = Set("forge")
  ).* from "../attenuation"
}

/// @violates noAmplification
/// @replace permissions: meet(m.permissions, kept),
/// @with permissions: minimal(kept),
/// @replace } else if (n.kept.forall(p => holds(held(w.caps[n.cap].members), p))) {
/// @with } else if (true) {
module attenuationNarrowUnchecked {
  import attenuationTerms.* from "../attenuation"
  import attenuation(
    SETUP = [Claim], MAX_CAPS = 2, GRANTS = Set(Set("fs.read")), NARROWINGS = Set(Set("fs")),
    SCOPES = Set(), REQUESTS = FILE_REQUESTS, CONCERNS = Set()
  ).* from "../attenuation"
}

/// @violates noAmplification
/// @replace scopes: m.scopes.union(Set(scope)),
/// @with scopes: Set(scope),
module attenuationScopeReplaces {
  import attenuationTerms.* from "../attenuation"
  import attenuation(
    SETUP = [Claim], MAX_CAPS = 3, GRANTS = Set(Set("fs")), NARROWINGS = Set(),
    SCOPES = Set(ONLY_A, A_OR_B), REQUESTS = FILE_REQUESTS, CONCERNS = Set()
  ).* from "../attenuation"
}

/// @violates noLaundering
/// @replace pure def combined(a: Set[Member], b: Set[Member]): Set[Member] = a.union(b)
/// @with pure def combined(a: Set[Member], b: Set[Member]): Set[Member] = a.union(b).map(m => { permissions: held(a.union(b)), scopes: m.scopes })
module attenuationCombinePools {
  import attenuationTerms.* from "../attenuation"
  import attenuation(
    SETUP = [Claim], MAX_CAPS = 4, GRANTS = Set(Set("fs.read"), Set("fs.write")), NARROWINGS = Set(),
    SCOPES = Set(ONLY_A), REQUESTS = FILE_REQUESTS, CONCERNS = Set("combine")
  ).* from "../attenuation"
}

/// @violates allowsWhatWasAsked refinesDefinition
/// @replace holds(m.permissions, request._1) and m.scopes.forall(s => s.admits.contains(request._2))
/// @with holds(m.permissions, request._1)
module attenuationIgnoresScopes {
  import attenuationTerms.* from "../attenuation"
  import attenuationRefinement(
    SETUP = [Claim], MAX_CAPS = 2, GRANTS = Set(Set("fs")), NARROWINGS = Set(),
    SCOPES = Set(ONLY_A), REQUESTS = FILE_REQUESTS, CONCERNS = Set()
  ).* from "../refinements/attenuation"
}

/// @violates noForgery
/// @replace | Seal => answer({ ...w, root: Sealed }, Done)
/// @with | Seal => answer(w, Done)
module attenuationStaysOpen {
  import attenuationTerms.* from "../attenuation"
  import attenuation(
    SETUP = [Claim], MAX_CAPS = 1, GRANTS = Set(Set("fs")), NARROWINGS = Set(),
    SCOPES = Set(), REQUESTS = FILE_REQUESTS, CONCERNS = Set("root")
  ).* from "../attenuation"
}
