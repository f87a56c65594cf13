/// A scope for one entry of a base directory. The holder has the scope for the entry "a". Beside it
/// is "b", and there is a directory outside the base. Each directory has a note that says whose it is.
module subdirs {
  type Command =
    | Start
    // Someone with more authority puts this in the entry's place.
    | Plant(str)
    // The scope is made anew, as for the next request.
    | Make
    | Read | Write | Mkdir | Remove
    // The holder tries to put a link to "b" in the entry's place.
    | Relink(str)
    | Name({ system: str, name: str })
  type Outcome = Done | Note(str) | Failed | OutOfScope | BadArgument

  /// "nothing", "a" for a directory, or the directory that it is a link to.
  var entry: str
  /// The directory that the scope admits.
  var root: str
  var last: { command: Command, outcome: Outcome }

  pure val ELSEWHERE = Set("b", "outside")
  pure def ownerOf(found: str): str = if (ELSEWHERE.contains(found)) found else "a"

  /// The driver spells out what stands in angle brackets.
  pure val PLAIN = Set("a", ".a", "..a", "a b", "%2e%2e", "~", "-a", "é", "NULL", "<255 bytes>", "<emoji>")
  pure val NEVER = Set(
    "", ".", "..", "a/b", "a/../b", "/a", "a/", "a\b", "..\b", "<NUL>", "<256 bytes>", "<128 letters of 2 bytes>",
    "<high surrogate>", "<low surrogate>", "<undefined>", "<number>", "<array>", "<Buffer>"
  )
  pure val NOT_ON_WINDOWS = Set("C:", "C:a", "a:stream", "NUL", "con.txt", "COM1", "a.", "a ", "...", "TENANT~1", "*", "a?", "a|b", "<newline>")
  pure def isPlain(system: str, name: str): bool =
    PLAIN.contains(name) or (system != "windows" and NOT_ON_WINDOWS.contains(name))

  action did(command: Command, outcome: Outcome, after: str): bool =
    all { entry' = after, root' = root, last' = { command: command, outcome: outcome } }

  def inEntry(outcome: Outcome): Outcome =
    if (ownerOf(entry) != root) OutOfScope else if (entry == "nothing") Failed else outcome

  action init = all { entry' = "nothing", root' = "a", last' = { command: Start, outcome: Done } }

  action step = any {
    nondet found = ELSEWHERE.union(Set("nothing", "a")).oneOf()
    did(Plant(found), Done, found),
    all { entry' = entry, root' = "a", last' = { command: Make, outcome: Done } },
    did(Read, inEntry(Note(ownerOf(entry))), entry),
    did(Write, inEntry(Done), entry),
    if (entry == "nothing") did(Mkdir, Done, "a") else did(Mkdir, Failed, entry),
    // Removing a link leaves what it leads to.
    did(Remove, Done, "nothing"),
    nondet how = Set("symlink", "rename", "link", "cp").oneOf()
    did(Relink(how), OutOfScope, entry),
    nondet system = Set("linux", "mac", "windows").oneOf()
    nondet name = Set(PLAIN, NEVER, NOT_ON_WINDOWS).flatten().oneOf()
    all {
      entry == "nothing",
      did(Name({ system: system, name: name }), if (isPlain(system, name)) Done else BadArgument, entry),
    },
  }

  val staysInItsEntry: bool = match last.outcome { | Note(owner) => owner == "a" | _ => true }

  val holderPlantsNoLink: bool = match last.command { | Relink(_) => last.outcome != Done | _ => true }

  val nameIsOneEntry: bool = match last.command {
    | Name(asked) => NEVER.contains(asked.name) implies last.outcome == BadArgument
    | _ => true
  }

  observation isMadeOverLink = last.command == Make and entry == "b"
}
