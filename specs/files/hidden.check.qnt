/// @holds hiddenSeemsAbsent hiddenIsUnlisted hiddenStaysPut allowThenExceptThenHide
/// @bounds 7 grants, 40 attempts
module hiddenTable {
  import hidden.* from "./hidden"
}

/// @violates hiddenSeemsAbsent
/// @replace | Stat(p) => reading(g, realOf(p), Found)
/// @with | Stat(p) => reading(g, p, Found)
module hiddenJudgesTheName {
  import hidden.* from "./hidden"
}

/// @violates hiddenIsUnlisted
/// @replace against == [] or matches(against[0].except, p)
/// @with against == [] or excepts(part, p)
module hiddenListedByNarrowing {
  import hidden.* from "./hidden"
}

/// @violates hiddenStaysPut
/// @replace | Remove(p) => changing(g, below(p))
/// @with | Remove(p) => changing(g, Set(p))
module hiddenGoesWithItsParent {
  import hidden.* from "./hidden"
}

/// @violates allowThenExceptThenHide
/// @replace else if (g.exists(part => excepts(part, p))) Refused
/// @with else if (not(g.exists(part => hides(part, p)))) Refused
module hiddenOutranksExcept {
  import hidden.* from "./hidden"
}
