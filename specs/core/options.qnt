/// An unknown option is ignored, unless it was plainly meant as one that restricts and is missing.
/// A word is a list of its pieces, which are single letters wherever slips are made.
module options {
  type Word = List[str]
  /// `value` is the type of what the key holds. `isBeside` says that the real option is given too.
  type Given = { option: str, key: Word, value: str, isBeside: bool }
  type Command = Start | Give(Given)
  type Outcome = Done | Suggests({ place: str, option: str })

  var last: { command: Command, outcome: Outcome }

  pure val SYNONYMS: str -> Set[str] = Map(
    "check" -> Set("onCheck", "allow", "allows", "admit", "admits", "guard", "when", "predicate", "condition"),
    "reserve" -> Set("onReserve"), "announce" -> Set("onAnnounce"), "settle" -> Set("on_settle"),
    "record" -> Set("on-record"), "watch" -> Set("onWatch"),
    "signal" -> Set("abort", "abortSignal", "cancelSignal", "controller", "abortController", "until", "SIGNAL"),
    "sink" -> Set("onEntry", "onUse", "onLog", "Sink")
  )
  pure val SINK: Word = ["s", "i", "n", "k"]

  pure def typeOf(option: str): str = if (option == "signal") "object" else "function"
  pure def placeOf(option: str): str =
    if (option == "signal") "revocable's argument" else if (option == "sink") "logged's argument" else "The restriction"

  pure def spliced(w: Word, at: int, count: int, piece: Word): Word =
    if (at + count > w.length()) w
    else w.slice(0, at).concat(piece).concat(w.foldl((0, []), (acc, letter) =>
      (acc._1 + 1, if (acc._1 >= at + count) acc._2.append(letter) else acc._2))._2)

  /// One of these letters added or put in another's place, a letter lost, or two swapped.
  pure def slips(w: Word, letters: Set[str]): Set[Word] = Set(
    tuples(w.indices(), letters, Set(0, 1)).map(((i, letter, count)) => spliced(w, i, count, [letter])),
    letters.map(letter => w.append(letter)),
    w.indices().map(i => spliced(w, i, 1, [])),
    1.to(w.length() - 1).map(i => spliced(w, i - 1, 2, [w[i], w[i - 1]]))
  ).flatten().exclude(Set(w))

  pure val SLIPS_OF_SINK: Set[Word] = slips(SINK, Set("s", "i", "n", "k", "x"))

  pure def isMeant(g: Given): bool =
    SYNONYMS.get(g.option).exists(word => g.key == [word]) or (g.option == "sink" and SLIPS_OF_SINK.contains(g.key))

  pure def given(option: str, key: Word): Given = { option: option, key: key, value: typeOf(option), isBeside: false }

  pure val ASKED: Set[Given] = Set(
    SYNONYMS.keys().map(option => SYNONYMS.get(option).map(word =>
      Set(given(option, [word]), given(option, ["xy", word]), given(option, [word, "xy"]))).flatten()).flatten(),
    slips(SINK, Set("x")).map(once => slips(once, Set("x")).union(Set(once))).flatten().exclude(Set(SINK)).map(key => given("sink", key)),
    tuples(Set(("check", "guard"), ("signal", "until"), ("sink", "onLog")), Set("function", "object", "null", "text", "getter"), Bool)
      .map(((pair, value, isBeside)) => { option: pair._1, key: [pair._2], value: value, isBeside: isBeside }),
    // The option itself may be given as `undefined`, and half of a signal is no signal.
    SYNONYMS.keys().map(option => { ...given(option, [option]), value: "undefined" }),
    Set("aborted", "addEventListener").map(key => { ...given("signal", [key]), value: "text" })
  ).flatten()

  action init = last' = { command: Start, outcome: Done }

  action step = {
    nondet g = ASKED.oneOf()
    val isRefused = isMeant(g) and g.value == typeOf(g.option) and not(g.isBeside)
    last' = { command: Give(g), outcome: if (isRefused) Suggests({ place: placeOf(g.option), option: g.option }) else Done }
  }

  /// A sink whose name has lost a letter is never ignored.
  val slipIsNoticed: bool = match last.command {
    | Give(g) => g.key == ["s", "n", "k"] implies last.outcome != Done
    | _ => true
  }

  observation isSuggested = last.outcome != Done
}
