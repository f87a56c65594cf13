/// @holds namesTheAttempt keepsToTheFamily
/// @bounds each reason to refuse, by each way to ask; each misuse
module refusalsTable {
  import refusals.* from "../refusals"
}
