/// @holds nothingIsUncaught endingReleases cutNeverLooksWhole listenerHearsOnce closingLosesNothing
/// @bounds 9 kinds of file resource, with and without an error listener
/// @z3 4
module fileLifeAll {
  import fileLife.* from "./fileLife"
}

/// @violates nothingIsUncaught
/// @replace uncaught: 0,
/// @with uncaught: if (reports and not(s.life.hasListener)) 1 else 0,
module fileLifeThrowsUnheard {
  import fileLife.* from "./fileLife"
}

/// @violates endingReleases
/// @replace seen: { isHeld: false,
/// @with seen: { isHeld: s.life.phase == Unopened,
module fileLifeLeaksWhileOpening {
  import fileLife.* from "./fileLife"
}

/// @violates cutNeverLooksWhole
/// @replace isHeld: false, looksWhole: false,
/// @with isHeld: false, looksWhole: STREAMS.contains(s.life.kind),
module fileLifeEndsQuietly {
  import fileLife.* from "./fileLife"
}

/// @violates listenerHearsOnce
/// @replace heard: if (reports and s.life.hasListener) 1 else 0,
/// @with heard: 0,
module fileLifeTellsNobody {
  import fileLife.* from "./fileLife"
}

/// @violates closingLosesNothing
/// @replace else s.complete()
/// @with else if (meanwhile == HolderCloses) s.enter(Closed).failing(Gone) else s.complete()
module fileLifeClosesUnderStream {
  import fileLife.* from "./fileLife"
}
