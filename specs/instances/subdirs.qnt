/// @holds staysInItsEntry holderPlantsNoLink nameIsOneEntry
/// @bounds 4 things in the entry's place; 43 names on 3 systems
module subdirsSmall {
  import subdirs.* from "../subdirs"
}
