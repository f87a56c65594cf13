/// What each refusal of a state machine carries, and what a transition is given and tells.
module machineCorners {
  import errors.* from "../lib/errors"

  pure def noSuch(says: Set[str]): Row = throws(error("NoSuchTransition", says))

  pure val STORIES: str -> Row = Map(
    "forged" -> throws(error("Forged", Set("a handle of this machine"))),
    "constructed" -> throws(error("Forged", Set("a handle of this machine"))),
    "spent" -> throws(error("Consumed", Set("'shut' handle of door", "was consumed"))),
    "busy" -> throws(error("Consumed", Set("'shut' handle of door", "in the middle of a transition"))),
    "unknown" -> noSuch(Set("door has no transition 'fly' in the state 'shut'", "Allowed: 'open', ")),
    "atTheEnd" -> noSuch(Set("Allowed: none.")),
    "longName" -> noSuch(Set("aaz' in the state")),
    // A list would turn into the name that it holds, if it were used as a key.
    "listForName" -> noSuch(Set("that is not a string")),
    "listForState" -> noSuch(Set("'choose' must return", "states 'ajar', 'gone'")),
    "lacking" -> throws({ ...error("Lacking", Set()), permission: "fs.write", target: "the door" }),
    // A transition that has once returned a promise rejects, and throws no more.
    "refusedAfterPromise" -> shows(["a rejection"]),
    "refusedWhenAsync" -> shows(["a rejection"]),
    "forgedWhenAsync" -> shows(["a rejection"]),
    "result" -> shows(["7"]),
    "nothingToRun" -> shows(["ajar", "undefined"])
  )

  pure val ROWS: Set[(List[str], Row)] = STORIES.keys().map(name => ([name], STORIES.get(name)))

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

  val usedHandleIsConsumed: bool = Set("spent", "busy").contains(key[0]) implies answer.error.code == "Consumed"

  observation namesItsTarget = answer.error.target != ""
}
