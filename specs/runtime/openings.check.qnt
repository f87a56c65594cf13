/// @holds nothingOutlivesEnding endingNeverCrashes listenerHearsCut onlyCutIsReported cutNeverLooksWhole
/// @bounds 8 kinds of resource, with and without an error listener
/// @z3 4
module openingsAll {
  import openings.* from "./openings"
}

/// @violates nothingOutlivesEnding
/// @replace ...s.seen, works: false,
/// @with ...s.seen, works: s.life.isReopened and s.seen.works,
module openingsForgetsReopened {
  import openings.* from "./openings"
}

/// @violates endingNeverCrashes
/// @replace cut(opening)
/// @with cut({ ...opening, seen: { ...opening.seen, crashed: moment == InLookup and not(s.life.hasListener) } })
module openingsCrashesInLookup {
  import openings.* from "./openings"
}

/// @violates listenerHearsCut
/// @replace heardEnding: s.life.hasListener,
/// @with heardEnding: s.life.hasListener and not(s.seen.works),
module openingsClosesSilently {
  import openings.* from "./openings"
}

/// @violates onlyCutIsReported
/// @replace if (s.life.phase == Working) cut(s)
/// @with if (s.life.phase == Working) cut(s) else if (s.life.phase == Finished) { ...cut(s), life: { ...s.life, isEnded: true } }
module openingsTroublesFinished {
  import openings.* from "./openings"
}

/// @violates cutNeverLooksWhole
/// @replace looksWhole: false,
/// @with looksWhole: s.seen.works,
module openingsEndsCleanly {
  import openings.* from "./openings"
}
