/// What `startWorker` and `takeCaps` accept, and what their refusals carry. The thread's capability
/// has a budget, and is scoped to the job's file. In the rows that begin with "plugin", it is scoped
/// by `workerFiles` or by a grant to a directory of plugins, of which "private" is an exception.
module workerStarts {
  import errors.* from "../lib/errors"

  type Command = Start | Launch({ how: str, asked: Set[str] }) | Take({ how: str, asked: Set[str] })
  /// `charged` counts uses of the thread's capability. `seen` is what the worker reports.
  type Outcome = Done | Ended({ error: Carried, charged: int, seen: Set[str] })

  var row: str
  var last: { command: Command, outcome: Outcome }

  pure def unsendable(what: str, advice: str): Carried = error("NotSendable", Set("capability 'cap'", what, advice))
  pure def onThread(code: str, target: str): Carried = { ...error(code, Set()), permission: "process.thread", target: target }
  pure val NO_FILE = Set("^file must", "a path or a file URL")

  /// These start no worker.
  pure val REFUSED: str -> Carried = Map(
    "emptyFile" -> error("BadArgument", NO_FILE), "numberForFile" -> error("BadArgument", NO_FILE),
    "webUrl" -> error("BadArgument", NO_FILE),
    "eval" -> badArgument("^eval must", "left out", "got true"),
    "nullCaps" -> badArgument("^caps must", "an object of capabilities", "got null"),
    "textCaps" -> badArgument("^caps must", "an object of capabilities", "got 'cap'"),
    "forgedCap" -> error("Forged", Set()),
    "lacking" -> onThread("Lacking", "job.js"),
    "lackingAndUnsendable" -> onThread("Lacking", "job.js"),
    "otherFile" -> onThread("OutOfScope", "other.js"),
    "otherUrl" -> onThread("OutOfScope", "/capward/other.js"),
    // Node's flags can load a file that no scope has judged.
    "execArgv" -> onThread("OutOfScope", "the job"), "nodeOptions" -> onThread("OutOfScope", "the job"),
    "pluginOutside" -> onThread("OutOfScope", "outside.cjs"),
    "pluginDotDot" -> onThread("OutOfScope", "plugins/../outside.cjs"),
    "pluginLinkOut" -> onThread("OutOfScope", "plugins/out.cjs"),
    "pluginDanglingLink" -> onThread("OutOfScope", "plugins/dangling.cjs"),
    "pluginExcepted" -> onThread("OutOfScope", "plugins/private/a.cjs"),
    "pluginThroughException" -> onThread("OutOfScope", "plugins/private/up.cjs"),
    "pluginBesideFile" -> onThread("OutOfScope", "plugins/b.cjs"),
    "pluginBehindEntry" -> onThread("OutOfScope", "alias/a.cjs"),
    "pluginExecArgv" -> onThread("OutOfScope", "plugins/a.cjs"),
    "pluginNodeOptions" -> onThread("OutOfScope", "plugins/a.cjs"),
    "pluginDataText" -> onThread("OutOfScope", "data:text/javascript,0"),
    "pluginDataUrl" -> error("BadArgument", NO_FILE),
    "pluginEval" -> badArgument("^eval must", "left out", "got true"),
    "pluginOutsideGrant" -> onThread("OutOfScope", "outside.cjs"),
    // A list under "process" names programs, and never a worker's files.
    "pluginListedAsProgram" -> onThread("OutOfScope", "outside.cjs"),
    // These scopes admit no worker, and the refusal says which one does.
    "pluginUnderDir" -> { ...onThread("Lacking", "plugins/a.cjs"), says: Set("workerFiles") },
    "pluginUnderPrograms" -> { ...onThread("OutOfScope", "plugins/a.cjs"), says: Set("workerFiles") },
    "pluginAllUnderDir" -> onThread("Lacking", "plugins/a.cjs"),
    "pluginsByPath" -> badArgument("^Each argument of workerFiles", "made by dir()", "got 'plugins'"),
    "pluginsByCustomScope" -> badArgument("^Each argument of workerFiles", "made by dir()", "got an object"),
    "pluginsNone" -> error("BadArgument", Set("^workerFiles needs", "list of arguments is empty")),
    "customRestriction" -> unsendable("its restriction 'mine'", "Apply it inside the worker"),
    "customClock" -> unsendable("its restriction 'expiring by a custom clock'", "Apply it inside the worker"),
    "noRecipe" -> unsendable("its scope (mine)", "Give the scope a recipe"),
    "unclonableRecipe" -> { ...unsendable("its scope (mine)", "Give the scope a recipe"), cause: "DataCloneError" }
  )

  pure val USUAL = Set("is the main module", "has its own workerData", "has its file in argv", "has no root")

  pure val RAN = Set("ran plugins/a.cjs")

  /// These start one, which reports what it sees.
  pure val STARTED: str -> Set[str] = Map(
    "relativePath" -> USUAL, "urlText" -> USUAL, "nullEnv" -> USUAL,
    "sharedEnv" -> USUAL.union(Set("shares the environment")),
    // The environment is read once, so a getter cannot add flags after the check.
    "shiftingEnv" -> USUAL.union(Set("has the first environment")),
    "missingFile" -> Set("ERR_MODULE_NOT_FOUND"), "fileWithoutEnding" -> Set("ERR_MODULE_NOT_FOUND"),
    "pluginInDir" -> RAN, "pluginAsFile" -> RAN, "pluginInSubdir" -> RAN, "pluginInGrant" -> RAN, "pluginLinkIn" -> RAN,
    // The link is turned to another directory just after the check.
    "pluginLinkTurned" -> RAN,
    // This process's NODE_OPTIONS has been changed to load another file.
    "pluginInheritedOptions" -> RAN, "pluginSharedOptions" -> RAN,
    "wrongMaker" -> Set("ERR_CAP_NOT_SENDABLE", "names the maker"),
    "stdScopes" -> USUAL.union(Set("dir", "hosts", "publicHosts", "envVars", "programs", "workerFiles"))
  )

  /// In this order, in one worker that was handed `cap` and `spare`, each with `fs`.
  pure val TAKEN: List[(str, Carried)] = [
    ("outsideWorker", error("BadArgument", Set("only in a worker"))),
    ("null", badArgument("^takeCaps' argument", "an object of names", "got null")),
    ("text", badArgument("^takeCaps' argument", "an object of names", "got 'cap'")),
    ("unknownName", badArgument("^A capability's name", "(cap, spare, thread)", "got 'third'")),
    ("tooMuch", { ...error("Lacking", Set()), permission: "net" }),
    ("narrowed", NO_ERROR),
    ("again", error("Consumed", Set("Take them once")))
  ]

  pure def refusal(how: str): { command: Command, outcome: Outcome } = {
    command: Launch({ how: how, asked: REFUSED.get(how).says }),
    outcome: Ended({ error: REFUSED.get(how), charged: 0, seen: Set() }),
  }

  pure def taking(i: int): { command: Command, outcome: Outcome } = {
    command: Take({ how: TAKEN[i]._1, asked: TAKEN[i]._2.says }),
    outcome: Ended({ error: TAKEN[i]._2, charged: 0, seen: if (TAKEN[i]._2 == NO_ERROR) Set("fs.read") else Set() }),
  }

  action init = {
    nondet chosen = STARTED.keys().union(Set("refusals", "outsideWorker")).oneOf()
    all { row' = chosen, last' = { command: Start, outcome: Done } }
  }

  action step = any {
    nondet how = REFUSED.keys().oneOf()
    all { row == "refusals", row' = row, last' = refusal(how) },
    all {
      STARTED.keys().contains(row),
      row' = "",
      last' = {
        command: Launch({ how: row, asked: Set() }),
        outcome: Ended({ error: NO_ERROR, charged: 1, seen: STARTED.get(row) }),
      },
    },
    nondet i = TAKEN.indices().oneOf()
    all { row == TAKEN[i]._1, row' = if (i + 1 < TAKEN.length()) TAKEN[i + 1]._1 else "", last' = taking(i) },
  }

  val refusalIsFree: bool = match last.outcome {
    | Ended(e) => e.error != NO_ERROR implies e.charged == 0
    | _ => true
  }

  val runsOnlyWhatWasJudged: bool = match last.outcome {
    | Ended(e) => not(e.seen.contains("ran elsewhere/a.cjs"))
    | _ => true
  }

  observation isTakenTwice = match last.outcome { | Ended(e) => e.error.code == "Consumed" | _ => false }
}
