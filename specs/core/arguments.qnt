/// Which arguments each call accepts. All else is `ERR_CAP_ARGUMENT`.
module arguments {
  type Command = Start | Give({ parameter: str, value: str })
  type Outcome = Done | BadArgument

  /// A kind of parameter: the classes of values that it takes, and those that it must refuse.
  type Domain = { good: Set[str], bad: Set[str] }

  pure val NO_NUMBER = Set("negative", "nan", "infinite", "text", "null")
  pure val COUNT = { good: Set("zero", "one", "two"), bad: NO_NUMBER.union(Set("fraction", "missing")) }
  pure val FUNCTION = { good: Set("function"), bad: Set("text", "null", "object", "missing") }
  pure val OBJECT = { good: Set("object"), bad: Set("text", "null", "one", "missing") }
  pure val TEXT = { good: Set("text"), bad: Set("one", "object", "null", "missing") }
  pure val PERMISSION = { good: Set("permission"), bad: Set("misspelt", "malformed", "one", "object", "missing") }

  pure def taking(d: Domain, values: Set[str]): Domain = { good: d.good.union(values), bad: d.bad.exclude(values) }
  pure def refusing(d: Domain, values: Set[str]): Domain = { good: d.good.exclude(values), bad: d.bad.union(values) }
  pure def optional(d: Domain): Domain = taking(d, Set("missing"))
  pure val LIMIT = { good: Set("atLimit"), bad: Set("pastLimit") }

  pure val PARAMETERS: str -> Domain = Map(
    "grant" -> PERMISSION, "narrow" -> PERMISSION, "authorize" -> PERMISSION, "allows" -> PERMISSION,
    "require" -> PERMISSION, "access.permission" -> PERMISSION, "scope.family" -> PERMISSION,
    "authorize.target" -> optional(TEXT), "allows.target" -> optional(TEXT), "access.target" -> optional(TEXT),
    "access" -> OBJECT, "scope.admits" -> FUNCTION, "scope.name" -> taking(TEXT, Set("missing", "null")),
    "within" -> { good: Set("scope"), bad: OBJECT.good.union(OBJECT.bad) },
    "grant.count" -> { good: Set("one", "two"), bad: Set("zero") },
    "combine.count" -> { good: Set("one", "two"), bad: Set("zero") },
    "scopes.depth" -> LIMIT, "restrictions.depth" -> LIMIT, "combine.width" -> LIMIT,
    "restriction" -> OBJECT, "restriction.name" -> TEXT, "restriction.hook" -> optional(FUNCTION),

    "limited" -> OBJECT, "limited.uses" -> COUNT,
    "expiring.ms" -> taking(COUNT, Set("fraction")), "expiring.clock" -> optional(FUNCTION),
    "expiring.now" -> { good: Set("zero", "negative"), bad: Set("nan", "infinite", "text") },
    "logged.capacity" -> optional(COUNT), "logged.sink" -> optional(FUNCTION),
    "approval.of" -> refusing(COUNT, Set("zero")), "approval.need" -> refusing(COUNT, Set("zero", "two")), "approval.size" -> LIMIT,
    "revocable.keepOpen" -> { good: Set("boolean", "missing"), bad: Set("text", "one", "null") },
    "revocable.signal" -> { good: Set("signal", "missing"), bad: Set("object", "null", "halfSignal") },
    "lend" -> FUNCTION
  )

  var last: { command: Command, outcome: Outcome }

  pure def accepts(parameter: str, value: str): bool =
    PARAMETERS.get(parameter).good.contains(value)

  action init = last' = { command: Start, outcome: Done }

  action step = {
    nondet parameter = PARAMETERS.keys().oneOf()
    nondet value = PARAMETERS.get(parameter).good.union(PARAMETERS.get(parameter).bad).oneOf()
    last' = {
      command: Give({ parameter: parameter, value: value }),
      outcome: if (accepts(parameter, value)) Done else BadArgument,
    }
  }

  /// No parameter takes a value that would make a later comparison come out either way.
  val failsClosed: bool = match last.command {
    | Give(g) => Set("nan", "infinite", "misspelt", "malformed", "pastLimit").contains(g.value) implies last.outcome == BadArgument
    | _ => true
  }

  observation isRefused = last.outcome == BadArgument
}
