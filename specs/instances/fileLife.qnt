/// @holds nothingIsUncaught endingReleases cutNeverLooksWhole listenerHearsOnce closingLosesNothing
/// @bounds 9 kinds of file resource, with and without an error listener
module fileLifeAll {
  import fileLife.* from "../fileLife"
}
