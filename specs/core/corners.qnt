/// Rules of `core` and `runtime` that hold in situations too rare for the larger specs to reach.
/// Each table states one rule, and what is seen in each of its cases.
module corners {
  import errors.* from "../lib/errors"

  pure def yes(b: bool): str = if (b) "true" else "false"

  /// Another thread can take a member's last use between the check and the charge. Only then does the
  /// next member get its turn. A key is: what `reserve` refuses with, whether `check` then agrees, and
  /// how many members lose in that way before one that is sound, if there is one.
  pure val RACES = tuples(Set("Exhausted", "Unapproved"), Bool, Set("1", "2"), Bool).map(((code, agrees, losers, hasSound)) =>
    (["race", code, yes(agrees), losers, yes(hasSound)],
      shows([if (code == "Exhausted" and agrees and hasSound) "Allowed" else code])))

  /// An access may name the one member that serves it. Here the members admit "0" and "1".
  pure val PLACES = tuples(Set("-1", "0", "1", "2"), Set("0", "1")).map(((place, target)) =>
    (["place", place, target], shows([if (place == target) "Allowed" else "OutOfScope"])))

  /// `use.allows` wants one member for all its accesses, of which there must be some.
  pure val TOGETHER = Set([], ["0"], ["2"], ["0", "0"], ["0", "1"], ["1", "1"]).map(targets =>
    (["together"].concat(targets), shows([yes(Set("0", "1").exists(t => targets != [] and targets.select(u => u != t) == []))])))

  pure val KINDS = Set("plain", "keepOpen", "revocable")
  pure val NEVER_END = Set("limited", "logged", "approval").map(kind => (["canEnd", kind], shows(["false"])))
  pure val CAN_END = tuples(KINDS, KINDS).map(((a, b)) => (["canEnd", a, b], shows([yes(a == "revocable" or b == "revocable")])))

  /// A confined child ends with any member that was in force, and held something, when it started.
  pure val BINDING = Set("inForce", "revoked", "expired", "empty").map(other =>
    (["binding", other], shows(["false", if (other == "inForce") "true" else "false", if (other == "inForce") "1" else "0"])))

  /// A read may take the short way only if no hook and no scope of the user's can run.
  pure val INERT = Set("plain", "own", "revocable", "limited", "otherMaker", "otherModule", "noRecipe").map(kind =>
    (["inert", kind], shows([yes(Set("plain", "own", "revocable").contains(kind))])))

  /// Members that hold nothing are dropped, but for one of each set of restrictions. Each letter is a
  /// member: "h" holds, "e" is empty, and capitals are logged. Seen: the members that stay.
  pure val COMPACT = Set(("h", "h"), ("e", "e"), ("eh", "h"), ("hh", "hh"), ("ee", "e"), ("hEE", "hE"), ("HE", "H")).map(((given, kept)) =>
    (["compact", given], shows([kept])))

  /// What `Object.prototype` holds is no option. What an object or its class holds is one.
  pure val OPTIONS = tuples(Set("restrict", "revocable"), Set("own", "inherited", "absent", "bare"), Bool).map(((call, owner, isPolluted)) =>
    (["option", call, owner, yes(isPolluted)], shows([yes(owner == "own" or owner == "inherited")])))

  /// A log keeps its latest entries. A key is its capacity and the number of uses. Seen: the first and
  /// last that are kept, how many, and how many are dropped.
  pure val RINGS = Set(
    (["0", "2"], ["undefined", "undefined", "0", "2"]), (["3", "2"], ["1", "2", "2", "0"]), (["3", "3"], ["1", "3", "3", "0"]),
    (["3", "4"], ["2", "4", "3", "1"]), (["default", "1001"], ["2", "1001", "1000", "1"])
  ).map(((key, seen)) => (["ring"].concat(key), shows(seen)))

  /// Time never comes back, and a clock that breaks ends the capability. A key is what the clock says
  /// after 0, for a lifetime of 10. Seen: what remains each time, and whether what was open is told.
  pure val CLOCKS = Set(
    (["4", "2"], ["6", "6", "false"]), (["10", "0"], ["0", "0", "true"]), (["11"], ["0", "true"]),
    (["NaN", "0"], ["0", "0", "true"]), (["throws", "0"], ["0", "0", "true"])
  ).map(((key, seen)) => (["clock"].concat(key), shows(seen)))

  pure val ROWS: Set[(List[str], Row)] = Set(
    RACES, PLACES, TOGETHER, CAN_END, NEVER_END, BINDING, INERT, COMPACT, OPTIONS, RINGS, CLOCKS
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

  /// Naming a member can only refuse more.
  val placeNeverWidens: bool = key[0] == "place" and key[1] != key[2] implies answer.seen != ["Allowed"]

  observation raceIsRetried = key[0] == "race" and answer.seen == ["Allowed"]
}
