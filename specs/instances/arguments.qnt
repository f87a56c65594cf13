/// @holds failsClosed
/// @bounds each parameter of core and runtime, with each class of value
module argumentsTable {
  import arguments.* from "../arguments"
}
