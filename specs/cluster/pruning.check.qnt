/// @holds pruningRefusesNoLiveToken pruningHidesNoRevocation
/// @bounds 1 node, 3 tokens, a chain of 2
module pruningOneReader { import pruning.* from "./pruning" }

/// @violates pruningRefusesNoLiveToken
/// @replace val kept = w.log
/// @with val kept = w.log.filter(entry => entry.revision == newest(w))
module pruningDeletesLog { import pruning.* from "./pruning" }

/// A token's entry in the log goes with the token.
/// @violates pruningHidesNoRevocation
/// @replace val kept = w.log
/// @with val kept = w.log.filter(entry => not(removed.contains(entry.token)))
module pruningCascadesToLog { import pruning.* from "./pruning" }

/// @violates pruningHidesNoRevocation
/// @replace token.isBelow(news)
/// @with news.contains(token)
module pruningForgetsAncestors { import pruning.* from "./pruning" }
