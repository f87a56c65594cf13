/// @violates oneCallIsOneUse
/// @replace pure val charged = payers.exclude(w.served)
/// @with pure val charged = payers
module usesChargesEachTarget {
  import uses.* from "../uses"
}

/// @violates refusalHasNoEffect
/// @replace else answer(w, refusal(w, refused[0]), ["written"])
/// @with else answer(spend(w, Set("S")), refusal(w, refused[0]), ["written"])
module usesChargesBeforeRefusing {
  import uses.* from "../uses"
}

/// @violates oneCallIsOneUse
/// @replace served: w.served.union(payers) }
/// @with served: w.served }
module usesForgetsWhoServed {
  import uses.* from "../uses"
}

/// @violates refinesDefinition
/// @replace usable.contains("A") and serves(w, "A", t)
/// @with not(serves(w, "B", t))
module usesChargesLastMember {
  import usesRefinement.* from "../refinements/uses"
}
