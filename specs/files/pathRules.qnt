/// How each system compares resolved paths. A scope admits only what is certainly inside it, and an
/// exception closes all that may be inside it, under any spelling that the system takes for the same.
module pathRules {
  type Pair = { system: str, root: str, target: str }
  type Command = Start | Compare(Pair) | Spell({ system: str, text: str })
  type Outcome = Done | Is({ certainly: bool, maybe: bool }) | Spelt(str)

  var last: { command: Command, outcome: Outcome }

  pure def rows(system: str, root: str, inside: Set[str], unsure: Set[str], outside: Set[str]): Set[(Pair, Outcome)] =
    Set(inside, unsure, outside).flatten().map(target => (
      { system: system, root: root, target: target },
      Is({ certainly: inside.contains(target), maybe: not(outside.contains(target)) })
    ))

  /// Names that lead to a device, to a stream of another file, or to a name without their last character.
  pure val NO_FILES = Set(
    "C:\app\NUL", "C:\app\con", "C:\app\PRN\x", "C:\app\aux.txt", "C:\app\NUL  .tar.gz", "C:\app\CONIN$", "C:\app\CONOUT$",
    "C:\app\COM1", "C:\app\LPT²", "C:\app\a:stream", "C:\app\a.", "C:\app\a ", "C:app", "app\C:\app", "\\.\C:\app", "\\?\Volume\app", "\\host"
  )

  /// "~" after a vowel stands for a combining accent.
  pure val ROWS: Set[(Pair, Outcome)] = Set(
    rows("linux", "/app", Set("/app", "/app/a"), Set(), Set("/", "/App", "/app-old", "/x/app", "/xyz/a")),
    rows("linux", "/", Set("/", "/app"), Set(), Set()),
    rows("mac", "/café", Set("/café", "/café/a"), Set("/CAFÉ/a", "/cafe~/a"), Set("/cafe", "/café-old")),
    rows("mac", "/ß", Set("/ß"), Set("/SS", "/ẞ"), Set("/s")),
    rows("windows", "C:\app",
      Set("C:\app", "c:\APP\a", "C:/app/a", "C:\\app\\a", "\\?\C:\app\a", "C:\app\NULL", "C:\app\xNUL", "C:\app\COMx", "C:\app\a.b c"),
      NO_FILES.union(Set("C:\APP~1", "C:\ABCDEF~12.TXT\a")),
      Set("C:\", "D:\app", "C:\app-old", "C:\x\app", "C:\ABCDEFG~1", "C:\A~1.HTML", "C:\A~X", "C:\A.B~1", "\\host\app")),
    rows("windows", "\\host\share\app",
      Set("\\HOST\share\app\a", "\\?\UNC\host\share\app", "\\?\unc\host\share\app"),
      Set("x\\?\UNC\host\share\app", "\\host\share\app\\?\C:"),
      Set("\\host\other\app", "\\host\share", "\\hostx\share\app")),
    rows("windows", "\\h\s", Set("\\h\s", "\\h\s\a"), Set("\\?\h\s"), Set("\\h\sx")),
    // NTFS compares letter by letter.
    rows("windows", "C:\ß", Set("C:\ß"), Set("C:\SS"), Set("C:\s")),
    // A root that is no file's path holds nothing for certain, and may hold anything.
    rows("windows", "C:\NUL", Set(), Set("C:\app", "C:\NUL"), Set())
  ).flatten()

  /// The spelling in which patterns are matched.
  pure val SPELLINGS = Set(
    ("linux", "/App/é", "/App/é"), ("mac", "/App/ß", "/APP/SS"),
    ("windows", "c:\App\a", "C:/APP/A"), ("windows", "*.pem", "*.PEM")
  )

  action init = last' = { command: Start, outcome: Done }

  action step = any {
    nondet row = ROWS.oneOf()
    last' = { command: Compare(row._1), outcome: row._2 },
    nondet s = SPELLINGS.oneOf()
    last' = { command: Spell({ system: s._1, text: s._2 }), outcome: Spelt(s._3) },
  }

  /// An exception closes at least what a scope of the same path admits.
  val errsTowardsRefusing: bool = match last.outcome { | Is(found) => found.certainly implies found.maybe | _ => true }

  observation isUnsure = last.outcome == Is({ certainly: false, maybe: true })
}
