/// @holds nothingOutlivesEnding endingNeverCrashes listenerHearsCut onlyCutIsReported cutNeverLooksWhole
/// @bounds 8 kinds of resource, with and without an error listener
module openingsAll {
  import openings.* from "../openings"
}
