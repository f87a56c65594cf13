/// @holds noForgery noAmplification noLaundering allowsWhatWasAsked refinesDefinition
/// @bounds from an unclaimed root, 2 capabilities, imitations
module attenuationRoot {
  import attenuationTerms.* from "../attenuation"
  import attenuationRefinement(
    SETUP = [], MAX_CAPS = 2, GRANTS = Set(Set("fs")), NARROWINGS = Set(Set("fs.read")),
    SCOPES = Set(ONLY_A), REQUESTS = Set(("fs.read", "a"), ("fs.write", "b")),
    CONCERNS = Set("root", "combine", "forge")
  ).* from "../refinements/attenuation"
}

/// @holds noForgery noAmplification noLaundering allowsWhatWasAsked refinesDefinition
/// @bounds a chain of 4 from `*`, 5 narrowings, 4 scopes
module attenuationChain {
  import attenuationTerms.* from "../attenuation"
  import attenuationRefinement(
    SETUP = [Claim, Grant(Set("*"))], MAX_CAPS = 4, GRANTS = Set(),
    NARROWINGS = Set(Set("*"), Set("fs"), Set("fs.read"), Set("fs.read", "fs.write"), Set("fs.write", "net")),
    SCOPES = Set(ONLY_A, ONLY_B, A_OR_B, HOST_A), REQUESTS = MORE_REQUESTS,
    CONCERNS = Set()
  ).* from "../refinements/attenuation"
}

/// @holds noForgery noAmplification noLaundering allowsWhatWasAsked
/// @bounds 2 scoped grants, then 3 more capabilities
module attenuationCombine {
  import attenuationTerms.* from "../attenuation"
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
  ).* from "../attenuation"
}

/// @simulates noForgery noAmplification noLaundering allowsWhatWasAsked
/// @bounds 12 capabilities, every command
/// @scenarios
module attenuationLarge {
  import attenuationTerms.* from "../attenuation"
  import attenuation(
    SETUP = [], MAX_CAPS = 12, GRANTS = Set(Set("*"), Set("fs"), Set("fs.read", "net.connect")),
    NARROWINGS = Set(Set("fs"), Set("fs.read"), Set("fs.write"), Set("net")),
    SCOPES = Set(ONLY_A, ONLY_B, A_OR_B, HOST_A), REQUESTS = MORE_REQUESTS,
    CONCERNS = Set("root", "combine", "forge")
  ).* from "../attenuation"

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
