/// What each refusal of `core` and `runtime` carries: its code, permission, target and cause, and
/// the facts that its message must state. `^` and `$` are the ends of the message.
module refusals {
  import errors.* from "../lib/errors"

  pure val ASK_AGAIN = " Ask its owner for a new one.$"
  pure def because(code: str, cause: str, says: Set[str]): Carried = { ...error(code, says), cause: cause }
  pure def revoked(cause: str, reason: str): Carried = because("Revoked", cause, Set(reason, "holds fs (revocable).", ASK_AGAIN))

  /// Why a use of `fs.read` is refused. These reasons end the capability.
  pure val ENDINGS: str -> Carried = Map(
    "revoked" -> revoked("", ": it was revoked. "),
    "revokedWithText" -> revoked("", ": it was revoked (enough). "),
    "revokedWithError" -> revoked("RangeError", ": it was revoked (enough). "),
    "revokedWithNumber" -> revoked("", ": it was revoked. "),
    "revokedWithTrap" -> revoked("Trap", ": it was revoked. "),
    "disposed" -> revoked("", ": it was revoked. "),
    "aborted" -> revoked("RangeError", ": it was revoked (enough). "),
    "expired" -> because("Expired", "", Set("expired after 5 ms", "(expiring by a custom clock)", ASK_AGAIN))
  )

  /// These are known before a target is.
  pure val EARLY: str -> Carried = Map(
    "forged" -> error("Forged", Set("got an object")),
    "forgedText" -> error("Forged", Set("got a string")),
    "lacking" -> error("Lacking", Set("the capability holds no fs permission. Pass one")),
    "sibling" -> error("Lacking", Set("the capability holds fs.write. Pass one")),
    "everything" -> error("Exhausted", Set("holds fs (limited).")),
    "returned" -> revoked("", "it was lent for one call, which is over: lend's callback returned no promise"),
    "thrown" -> revoked("", "it was lent for one call, which is over: lend's callback threw"),
    "exhausted" -> error("Exhausted", Set("budget of 0", "(limited)", ASK_AGAIN)),
    "unapproved" -> error("Unapproved", Set("needs 1 of its 2", "(1 of 2 approvals).$")),
    "checkThrows" -> because("Unapproved", "RangeError", Set("its restriction 'mine' threw")),
    "ownRefusal" -> because("Exhausted", "RangeError", Set(": it is night. ")),
    "emptyRefusal" -> error("Unapproved", Set(": a restriction forbids it. "))
  )

  pure val LATE: str -> Carried = Map(
    "outOfScope" -> error("OutOfScope", Set("it is out of scope", "holds fs within a custom fs scope.")),
    "scopeThrows" -> because("OutOfScope", "RangeError", Set("it is out of scope")),
    // What a scope threw says more than a plain refusal, whichever member comes first.
    "firstScopeThrows" -> because("OutOfScope", "RangeError", Set()),
    "lastScopeThrows" -> because("OutOfScope", "RangeError", Set()),
    "sinkThrows" -> because("Unapproved", "RangeError", Set("its restriction 'logged' threw"))
  )

  /// The target is the one that the caller wrote, "t", and never the one that the scopes judged.
  pure def refusedUses(reasons: str -> Carried, ways: Set[str]): Set[(List[str], Row)] =
    tuples(reasons.keys(), ways).map(((why, way)) => {
      pure val e = reasons.get(why)
      pure val target = if (way == "untargeted") "" else "t"
      pure val start = if (e.code == "Forged") "^Expected a capability" else if (target == "") "^fs.read is refused: " else "^fs.read on 't' is refused: "
      (["use", why, way], throws({ ...e, permission: "fs.read", target: target, says: e.says.union(Set(start)) }))
    })

  pure val WAYS = Set("authorize", "access", "accesses")

  /// The same refusals, from a capability that is combined with parts for other families. Seen are
  /// the families whose permissions, scopes or restrictions show anywhere in the error.
  pure def disclosures(reasons: str -> Carried, ways: Set[str]): Set[(List[str], Row)] =
    tuples(reasons.keys().filter(why => reasons.get(why).code != "Forged"), ways)
      .map(((why, way)) => (["disclosed", why, way], shows(["fs"])))

  pure val AN_OBJECT = "must be an object"
  pure val A_FUNCTION = "must be a function"
  pure val A_STRING = "must be a string"

  pure val MISUSES: str -> Carried = Map(
    "construct" -> error("Forged", Set("a direct construction")),
    "narrow" -> { ...error("Lacking", Set("Cannot narrow to net", "holds no net permission.")), permission: "net" },
    "sealed" -> { ...error("RootSealed", Set("Cannot grant fs, net: the root is sealed")), permission: "fs" },
    "noTarget" -> { ...error("OutOfScope", Set("needs a target")), permission: "fs" },
    "claimInTest" -> error("RootClaimed", Set("uses testRoot()")),
    "claimTwice" -> error("RootClaimed", Set("already been claimed")),
    "testAfterTry" -> error("RootClaimed", Set("already been claimed")),
    "claimInNewTest" -> error("RootClaimed", Set("uses testRoot()")),
    "claimAfterOthers" -> error("RootClaimed", Set("already been claimed")),
    "depth" -> error("BadArgument", Set("limited to 1000")),
    "width" -> error("BadArgument", Set("limited to 4096")),
    "combine" -> error("BadArgument", Set("^combine needs", "one capability", "list of arguments is empty")),
    "noGrant" -> error("BadArgument", Set("^grant needs", "one permission", "list of arguments is empty")),
    "noNarrow" -> error("BadArgument", Set("^narrow needs", "one permission", "list of arguments is empty")),
    "permission" -> badArgument("^A permission", "a dotted name", "got 'a b'."),
    "builtIn" -> badArgument("^A built-in permission", "fs.read, fs.write", "got 'fs.raed'."),
    "target" -> badArgument("^target", A_STRING, "got a function."),
    "written" -> badArgument("^target", A_STRING, "got 1."),
    "access" -> badArgument("^access", AN_OBJECT, "got null."),
    "admits" -> badArgument("^admits", A_FUNCTION, "got an object."),
    "scopeName" -> badArgument("^name", A_STRING, "got 1."),
    "within" -> badArgument("^scope", "made by dir()", "got null."),
    "restriction" -> badArgument("^restriction", AN_OBJECT, "got 'mine'."),
    "restrictionName" -> badArgument("^name", A_STRING, "got 1."),
    "hook" -> badArgument("^watch", A_FUNCTION, "got 1."),
    "options" -> badArgument("^options", AN_OBJECT, "got 1."),
    "uses" -> badArgument("^uses", "a whole number, 0 or more", "got -1."),
    "of" -> badArgument("^of", "a whole number, from 1 to 1000", "got 0."),
    "need" -> badArgument("^need", "a whole number, from 1 to 2", "got 3."),
    "ms" -> badArgument("^ms", "a finite number, 0 or more", "got -1."),
    "clock" -> badArgument("^clock", A_FUNCTION, "got 1."),
    "time" -> badArgument("^The clock's time", "a finite number", "got NaN."),
    "capacity" -> badArgument("^capacity", "from 0 to 2147483648", "got -1."),
    "sink" -> badArgument("^sink", A_FUNCTION, "got 1."),
    "fn" -> badArgument("^fn", A_FUNCTION, "got 1."),
    "signal" -> badArgument("^signal", "an AbortSignal", "got 1."),
    "bareSignal" -> badArgument("^options", "not the signal itself", "got an object."),
    "keepOpen" -> badArgument("^keepOpen", "a boolean", "got 1."),
    // A caller's text is cut short, and cannot move a terminal's cursor.
    "longestText" -> error("BadArgument", Set("got ' aa", "aaz'.")),
    "longerText" -> error("BadArgument", Set("got ' aa", "aa…'.")),
    "controlCharacters" -> error("BadArgument", Set("got 'a\u001b\u2028\u2029\u202eb'."))
  )

  pure val ROWS: Set[(List[str], Row)] = Set(
    refusedUses(ENDINGS, Set("authorize", "require", "ended")),
    refusedUses(EARLY, WAYS.union(Set("require", "untargeted"))),
    refusedUses(LATE, WAYS),
    disclosures(ENDINGS, Set("authorize", "ended")),
    disclosures(EARLY, Set("accesses", "require")),
    disclosures(LATE, Set("authorize", "accesses")),
    MISUSES.keys().map(name => (["misuse", name], throws(MISUSES.get(name))))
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

  val namesTheAttempt: bool =
    key[0] == "use" implies answer.error.permission == "fs.read" and Set("", "t").contains(answer.error.target)

  /// A refusal may be shown to a client, who must not learn what else is held.
  val keepsToTheFamily: bool = key[0] == "disclosed" implies answer.seen == ["fs"]

  observation hasCause = answer.error.cause != ""
}
