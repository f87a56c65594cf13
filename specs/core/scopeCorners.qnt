/// The scopes of `std` at their edges: what a bad one's error names, how far a change may reach,
/// and the one spelling of each host.
module scopeCorners {
  import errors.* from "../lib/errors"

  pure val A_PATH = "a non-empty path"
  pure val ENTRY = "^An entry of except"

  pure val MISUSES: str -> Carried = Map(
    "dir" -> badArgument("^dir's path", A_PATH, "got ''."),
    "dirOption" -> badArgument("^An option of dir", "'except'", "got 'exclude'."),
    "namelessDir" -> badArgument("^dir's path", "has a path in this process", "got '/proc/self/fd/"),
    "file" -> badArgument("^file's path", A_PATH, "got 1."),
    "fileOption" -> badArgument("^An option of file", "left out", "got 'except'."),
    "except" -> badArgument("^except", "an array of paths", "got '.env'."),
    "emptyEntry" -> badArgument(ENTRY, A_PATH, "got ''."),
    "outsideEntry" -> badArgument(ENTRY, "inside the directory", "got '../a'."),
    "negatedEntry" -> badArgument(ENTRY, "without a leading '!'", "got '!*.pem'."),
    "climbingEntry" -> badArgument(ENTRY, "without '..'", "got '*/../a'."),
    "hosts" -> badArgument("^Each argument of hosts", "a host pattern", "got 1."),
    "noHosts" -> error("BadArgument", Set("^hosts needs", "one host pattern", "list of arguments is empty")),
    "publicHostsOption" -> badArgument("^An option of publicHosts", "left out", "got 'except'."),
    "noVariables" -> error("BadArgument", Set("^envVars needs", "one name or prefix", "list of arguments is empty")),
    "variable" -> badArgument("^A pattern of envVars", "non-empty", "got ''."),
    "innerStar" -> badArgument("^A pattern of envVars", "a final '*'", "got 'A*B'."),
    "program" -> badArgument("^A program", "an executable file", "got 1."),
    "noPrograms" -> error("BadArgument", Set("^programs needs", "one program", "list of arguments is empty")),
    "noFile" -> error("BadArgument", Set("^file needs", "a path", "list of arguments is empty")),
    "noDir" -> error("BadArgument", Set("^dir needs", "a path", "list of arguments is empty"))
  )

  /// Windows hands a batch file to a shell, which parses its arguments again.
  pure val BATCH = Set("a.bat", "a.CMD", "a.bat. .")
  pure val PROGRAMS = tuples(Set("win32", "linux"), BATCH.union(Set("a.bat.exe", "abat", "a.batx"))).map(((system, name)) =>
    (["program", system, name],
      if (system == "win32" and BATCH.contains(name)) throws(error("BadArgument", Set("no batch file"))) else shows(["made"])))

  /// A change of one of these kinds is asked about at a place in or above the scope "app", which
  /// is a directory, or one with the exception "keys/id", "certs/*.pem" or "tmp*/", or a single file.
  pure val CHANGES = tuples(
    Set("plain", "closed", "pattern", "directories", "file"),
    Set("itself", "directory", "file", "link", "tree"),
    Set("", "app", "app/a", "app/keys", "app/keys/id", "app/certs", "app/tmp1")
  )

  pure def mayChange(scope: str, reach: str, place: str): bool = {
    pure val moves = Set("file", "link", "tree").contains(reach)
    if (place == "") false
    else if (scope == "file") place == "app" and reach != "link" and reach != "tree"
    // A link in the scope's own place would move every scope that is made from that path later.
    else if (place == "app" and reach == "link") false
    else if (scope == "closed") place != "app/keys/id" and not(moves and Set("app", "app/keys").contains(place))
    else if (scope == "pattern") not(reach == "link" and place == "app/certs")
    else if (scope == "directories") not(place == "app/tmp1" and Set("directory", "tree").contains(reach))
    else true
  }

  /// What a text is as a host: its name, and what a resolver is asked. Nothing is looked up.
  pure val HOSTS: str -> List[str] = Map(
    "App.Test." -> ["app.test", "app.test."], "a" -> ["a", "a"], "1a" -> ["1a", "1a"], "a1.2b" -> ["a1.2b", "a1.2b"],
    "0xc0.0.2.1" -> ["192.0.2.1", "192.0.2.1"], "2001:DB8:0::1" -> ["2001:db8::1", "2001:db8::1"],
    "[2001:db8::1]" -> ["2001:db8::1", "2001:db8::1"], "::ffff:192.0.2.1" -> ["192.0.2.1", "192.0.2.1"],
    "[2001:db8::1]:80" -> [], "2001:db8::1]" -> [], "::1]:[80" -> [], "a:80" -> [], "a.test.." -> [], "." -> [], "!a" -> [], "a!" -> []
  )

  /// Each limit admits its last value, and not the next.
  pure val LIMITS = tuples(Set("port", "name", "hostText", "patternText", "bits4", "bits6", "bitsMapped", "bitsDigits", "bitsSign"), Set("at", "past")).map(((limit, side)) =>
    (["limit", limit, side], shows([if (side == "at") "true" else "false"])))

  /// A pattern, a target, and whether the one admits the other.
  pure val MATCHES = Set(
    ("2001:db8::1", "[2001:db8::1]:80", true), ("2001:db8::1", "2001:db8::1", true), ("[2001:db8::1]:80", "[2001:db8::1]:81", false),
    ("[::/0]", "[2001:db8::1]:80", true), ("[::/0]", "192.0.2.1:80", false), ("0.0.0.0/0", "[2001:db8::1]:80", false),
    ("0.0.0.0/0", "app.test:80", false), ("*", ":80", false), ("*.test", "app.test", true)
  ).map(((pattern, target, isAdmitted)) => (["match", pattern, target], shows([if (isAdmitted) "true" else "false"])))

  /// A directory, an entry of `except`, a path in it, and whether that is excepted. TOP is a directory
  /// with a star in its name, in which "out" is a link to its parent. No other path exists.
  pure val EXCEPTS = Set(
    ("/", "*.capward", "/a.capward", true), ("/", "/c*.capward", "/c.capward", true), ("/", "/c*.capward", "/ac.capward", false),
    ("TOP", "TOP/a/*.pem", "TOP/a/b.pem", true), ("TOP", "TOP/a/*.pem", "TOP/b.pem", false),
    ("TOP", "a/*.pem", "TOP/a/b.txt", false), ("TOP", "/a/*.pem", "TOP/a/b.pem", true),
    ("TOP", "/**b", "TOP/a", false), ("TOP", "/b**", "TOP/a", false), ("TOP", "?a*", "TOP/Ａa", true),
    ("TOP", "?a*", "TOP/𐀀a", true), ("TOP", "?a*", "TOP/􏿽a", true),
    ("TOP", "*.pem", "TOP/a/b.pem", true), ("TOP", "/*.pem", "TOP/a/b.pem", false), ("TOP", "t*/", "TOP/a/t1/x", true),
    ("TOP", "*/b", "TOP/x/a/b", false), ("TOP", "out", "TOP/out/t*p/a", true),
    // A pattern's own text is a path as well.
    ("TOP", "\a*", "TOP/\a*", true), ("TOP", "a*/", "TOP/a*", false), ("TOP", "out", "TOP/a", false)
  ).map(((root, entry, path, isExcepted)) => (["except", root, entry, path], shows([if (isExcepted) "true" else "false"])))

  pure val ROWS: Set[(List[str], Row)] = Set(
    MISUSES.keys().map(name => (["misuse", name], throws(MISUSES.get(name)))),
    CHANGES.map(((scope, reach, place)) => (["change", scope, reach, place], shows([if (mayChange(scope, reach, place)) "true" else "false"]))),
    HOSTS.keys().map(text => (["host", text], shows(HOSTS.get(text)))),
    Set("process.spawn", "process.spawn.confined", "process.thread").map(permission =>
      (["programFor", permission], shows([if (permission == "process.thread") "false" else "true"]))),
    // The kernel is given the paths of a path scope, and of no other.
    Set("dir", "hosts", "custom", "otherModule").map(scope => (["area", scope], shows([if (scope == "dir") "true" else "false"]))),
    EXCEPTS, PROGRAMS, LIMITS, MATCHES
  ).flatten()

  type Command = Start | Ask(Question)
  type Outcome = Done | Saw(Row)

  var last: { command: Command, outcome: Outcome }

  action init = last' = { command: Start, outcome: Done }

  action step = {
    nondet row = ROWS.oneOf()
    last' = { command: Ask({ row: row._1, asked: row._2.error.says }), outcome: Saw(row._2) }
  }

  val key: List[str] = match last.command { | Ask(question) => question.row | _ => [""] }
  val answer: Row = match last.outcome { | Saw(row) => row | _ => shows([]) }

  /// Moving what holds an exception would give its content another name.
  val exceptionStaysPut: bool = key == ["change", "closed", "tree", "app/keys"] implies answer.seen == ["false"]

  observation isRefused = answer.error.code == "BadArgument"
}
