/// @holds noAmplification denyOutranksAllow
/// @bounds 5 families, 2 capabilities, 2 allowed entries and 1 denied
module grantsSmall {
  import grants.* from "../grants"
}
