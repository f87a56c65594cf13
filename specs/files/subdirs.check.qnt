/// @holds staysInItsEntry holderPlantsNoLink nameIsOneEntry
/// @bounds 4 things in the entry's place; 43 names on 3 systems
/// @z3 4
module subdirsSmall {
  import subdirs.* from "./subdirs"
}

/// What `dir(join(base, name))` does.
/// @violates staysInItsEntry
/// @replace entry' = entry, root' = "a"
/// @with entry' = entry, root' = ownerOf(entry)
module subdirsFollowsTheEntry {
  import subdirs.* from "./subdirs"
}

/// @violates holderPlantsNoLink
/// @replace did(Relink(how), OutOfScope, entry)
/// @with did(Relink(how), Done, "b")
module subdirsTakesLinkForFile {
  import subdirs.* from "./subdirs"
}

/// @violates nameIsOneEntry
/// @replace PLAIN.contains(name) or
/// @with PLAIN.contains(name) or name == "a/../b" or
module subdirsNormalisesTheName {
  import subdirs.* from "./subdirs"
}
