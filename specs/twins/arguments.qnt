/// @violates failsClosed
/// @replace PARAMETERS.get(parameter).good.contains(value)
/// @with PARAMETERS.get(parameter).good.contains(value) or value == "nan"
module argumentsComparesWithNan {
  import arguments.* from "../arguments"
}
