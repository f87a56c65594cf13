/// What a pattern in `except` matches. It is defined here by following every reading at once, where
/// the code tries one reading and backs up.
module patterns {
  /// The pieces of one name, or the names of a path.
  type Word = List[str]
  type Line = { levels: Word, isAnchored: bool, onlyDirectories: bool }
  type Command = Start | MatchNames(Word) | MatchPaths(Line)
  type Outcome = Done | Excepted(Set[Word])

  var last: { command: Command, outcome: Outcome }

  pure def words(letters: Set[str]): Set[Word] = Set(
    letters.map(a => [a]),
    tuples(letters, letters).map(((a, b)) => [a, b]),
    tuples(letters, letters, letters).map(((a, b, c)) => [a, b, c])
  ).flatten()

  pure def has(w: Word, piece: str): bool = w.indices().exists(i => w[i] == piece)

  /// Whether `text` fits `wanted`, in which `many` is any number of pieces and `one` is any one.
  pure def fits(wanted: Word, text: Word, many: str, one: str): bool = {
    pure def skipping(places: Set[int]): Set[int] =
      0.to(wanted.length()).filter(j => places.exists(i => i <= j and wanted.indices().forall(k => k < i or k >= j or wanted[k] == many)))
    pure def plain(piece: str): str = if (piece == "\*") "*" else if (piece == "\ ") " " else piece
    text.foldl(skipping(Set(0)), (places, piece) => skipping(
      places.filter(i => i < wanted.length())
        .filter(i => Set(many, one).contains(wanted[i]) or plain(wanted[i]) == piece)
        .map(i => if (wanted[i] == many) i else i + 1)
    )).contains(wanted.length())
  }

  /// "E" is a character of two code units. Spaces at the end of a pattern count only after a backslash.
  pure val NAMES: Set[Word] = words(Set("a", "b")).union(Set(["E"], ["E", "a"], ["a", "E"], ["E", "E"], ["*"], ["a", " "], ["a", "\"]))
  pure val NAME_PATTERNS: Set[Word] = words(Set("a", "*", "?")).filter(w => w.has("*")).union(Set(
    ["*", "a", "b"], ["*", "a", "*", "b"], ["*", "?", "?", "?"], ["*", "\*"], ["\*", "a", "*"], ["*", "\ "], ["*", "\"], ["*", "a", " ", " "], ["*", "E"]
  ))

  pure def namesMatching(w: Word): Set[Word] = NAMES.filter(name => fits(w.select(piece => piece != " "), name, "*", "?"))

  /// Paths of one or two names are directories.
  pure val PATHS: Set[Word] = words(Set("a", "b"))

  pure def pathsMatching(line: Line): Set[Word] = {
    pure val start = if (line.levels.length() == 1 and not(line.isAnchored)) ["**"].concat(line.levels) else line.levels
    // A final `**` is all that is inside, and not the directory itself.
    pure val wanted = if (start[start.length() - 1] == "**") start.append("*") else start
    pure def isMatch(path: Word): bool = fits(wanted, path, "**", "*") and (line.onlyDirectories implies path.length() < 3)
    PATHS.filter(path => 1.to(path.length()).exists(n => isMatch(path.slice(0, n))))
  }

  action init = last' = { command: Start, outcome: Done }

  action step = any {
    nondet w = NAME_PATTERNS.oneOf()
    last' = { command: MatchNames(w), outcome: Excepted(namesMatching(w)) },
    nondet levels = words(Set("a", "*", "**")).filter(w => w.has("*") or w.has("**")).oneOf()
    nondet form = Set((false, false), (false, true), (true, false)).oneOf()
    val line = { levels: levels, isAnchored: form._1, onlyDirectories: form._2 }
    last' = { command: MatchPaths(line), outcome: Excepted(pathsMatching(line)) },
  }

  val excepted: Set[Word] = match last.outcome { | Excepted(found) => found | _ => Set() }

  /// What is below an excepted directory is excepted.
  val closedBelow: bool = match last.command {
    | MatchPaths(_) => excepted.forall(path => path.length() < 3 implies excepted.contains(path.append("b")))
    | _ => true
  }

  observation matchesSome = excepted.size() == 1
}
