/// @holds failsClosed
/// @bounds each parameter of core and runtime, with each class of value
/// @z3 4
module argumentsTable {
  import arguments.* from "./arguments"
}

/// @violates failsClosed
/// @replace PARAMETERS.get(parameter).good.contains(value)
/// @with PARAMETERS.get(parameter).good.contains(value) or value == "nan"
module argumentsComparesWithNan {
  import arguments.* from "./arguments"
}
