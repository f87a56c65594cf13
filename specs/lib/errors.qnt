/// What a `CapError` carries. An absent field is "".
module errors {
  /// `says` holds the phrases that the message has, of those that the step asks about.
  type Carried = { code: str, permission: str, target: str, cause: str, says: Set[str] }

  pure def error(code: str, says: Set[str]): Carried =
    { code: code, permission: "", target: "", cause: "", says: says }

  /// The message names the argument, what was wanted and what came.
  pure def badArgument(name: str, wanted: str, got: str): Carried =
    error("BadArgument", Set(name, wanted, got))

  pure val NO_ERROR: Carried = error("", Set())

  /// A row of a table: what a call throws, or else what is seen after it.
  type Row = { error: Carried, seen: List[str] }
  type Question = { row: List[str], asked: Set[str] }

  pure def throws(e: Carried): Row = { error: e, seen: [] }
  pure def shows(seen: List[str]): Row = { error: NO_ERROR, seen: seen }
}
