/// @holds revokerStopsAtOnce refusalSetsNothingAside readyKeepsItsUse
/// @bounds 2 stores in 1 process, 3 tokens, a chain of 2, 1 use
module redeemingOneUse { import redeeming.* from "./redeeming" }

/// `revoke` ends only what is held already.
/// @violates revokerStopsAtOnce
/// @replace else if (isHeard and w.stage == SeenLive) SeenRevoked
/// @with
module redeemingMissesLookUp { import redeeming.* from "./redeeming" }

/// @violates revokerStopsAtOnce
/// @replace val isHeard = token != "other"
/// @with val isHeard = token == "child"
module redeemingMissesAncestor { import redeeming.* from "./redeeming" }

/// @violates revokerStopsAtOnce
/// @replace val isHeard = token != "other"
/// @with val isHeard = token != "other" and store == "same"
module redeemingMissesSecondStore { import redeeming.* from "./redeeming" }

/// @violates refusalSetsNothingAside
/// @replace { ...w, use: AtHand, isExpected: false }
/// @with { ...w, isExpected: false }
module redeemingKeepsRefusedUse { import redeeming.* from "./redeeming" }

/// @violates readyKeepsItsUse
/// @replace if (w.use == SetAside) w.gives(Kept) else
/// @with
module redeemingYieldsReadyUse { import redeeming.* from "./redeeming" }
