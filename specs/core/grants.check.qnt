/// @holds noAmplification denyOutranksAllow
/// @bounds 5 families, 2 capabilities, 2 allowed entries and 1 denied
module grantsSmall {
  import grants.* from "./grants"
}

/// @violates noAmplification
/// @replace isHeld(c, a),
/// @with true,
module grantsReplaces {
  import grants.* from "./grants"
}

/// @violates denyOutranksAllow
/// @replace not(c.deny.exists(r => denies(c.family, r, a))),
/// @with not(c.deny.exists(r => denies(c.family, r, a) and not(r.entry == "**/.env" and a.target == "../other/.env"))),
module grantsPatternStopsAtCwd {
  import grants.* from "./grants"
}

/// @violates denyOutranksAllow
/// @replace not(c.deny.exists(r => denies(c.family, r, a)))
/// @with not(c.deny.exists(r => denies(c.family, r, a) and r.entry != "192.0.2.0/24"))
module grantsRangeIgnoresNames {
  import grants.* from "./grants"
}

/// @violates denyOutranksAllow
/// @replace not(c.deny.exists(r => denies(c.family, r, a)))
/// @with not(c.deny.exists(r => names(c.family, r, a) or listensOn(r, a)))
module grantsWholeEscapesPart {
  import grants.* from "./grants"
}
