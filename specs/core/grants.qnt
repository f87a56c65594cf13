/// What a capability allows once a grant, written as data, has been applied to it.
module grants {
  /// One entry of `allow` or `deny`. The entry "true" stands for every target.
  type Rule = { permission: str, entry: str }
  type Ask = { permission: str, target: str }
  /// If `narrow`, the capability holds only the family's first permission, for the family's `kept` entry.
  type Case = { family: str, narrow: bool, allow: Set[Rule], deny: Set[Rule] }
  type Command = Start | Apply(Case)
  type Outcome = Done | Allowed(Set[Ask])
  type Family = { first: str, second: str, kept: str, allowable: Set[str], deniable: Set[str] }

  var last: { command: Command, outcome: Outcome }

  pure val FAMILIES: str -> Family = Map(
    "fs" -> { first: "fs.read", second: "fs.write", kept: "src",
      allowable: Set(".", "src", "../other"), deniable: Set("src", "**/.env", "./*.txt", "*.{txt,md}") },
    "net" -> { first: "net.connect", second: "net.listen", kept: "*.app.test",
      allowable: Set("*.app.test"), deniable: Set("db.app.test", "192.0.2.0/24", "0.0.0.0") },
    "env" -> { first: "env.read", second: "env.write", kept: "APP_*",
      allowable: Set("APP_*"), deniable: Set("*_TOKEN") },
    "db" -> { first: "db.read", second: "db.write", kept: "report_*",
      allowable: Set("report_*"), deniable: Set("report_pay") },
    "process" -> { first: "process.thread", second: "process.thread", kept: "jobs",
      allowable: Set("jobs"), deniable: Set("jobs/bad.js", "bad.js", "./jobs") },
  )

  /// A host's target is an address, or a name and then the address that it resolves to.
  pure val TARGETS: str -> Set[str] = Map(
    "fs" -> Set("a.txt", "src/b.txt", "src/.env", "../other/c.txt", "../other/.env"),
    "net" -> Set("www.app.test 198.51.100.1", "db.app.test 198.51.100.1", "in.app.test 192.0.2.1", "else.test 198.51.100.1",
      "0.0.0.0", "[::]", "[2002:c000:201::1]", "[::192.0.2.1]"),
    "env" -> Set("APP_PORT", "APP_TOKEN", "EDITOR"),
    "db" -> Set("report_sales", "report_pay", "users"),
    "process" -> Set("jobs/good.js", "jobs/bad.js", "bad.js"),
  )

  /// What each entry means.
  pure val COVERS: str -> Set[str] = Map(
    "true" -> TARGETS.keys().map(f => TARGETS.get(f)).flatten(),
    "." -> Set("a.txt", "src/b.txt", "src/.env"),
    "src" -> Set("src/b.txt", "src/.env"),
    "../other" -> Set("../other/c.txt", "../other/.env"),
    "**/.env" -> Set("src/.env", "../other/.env"),
    "./*.txt" -> Set("a.txt"),
    "*.{txt,md}" -> Set("a.txt", "src/b.txt", "../other/c.txt"),
    "*.app.test" -> Set("www.app.test 198.51.100.1", "db.app.test 198.51.100.1", "in.app.test 192.0.2.1"),
    "db.app.test" -> Set("db.app.test 198.51.100.1"),
    "192.0.2.0/24" -> Set("in.app.test 192.0.2.1", "[2002:c000:201::1]", "[::192.0.2.1]"),
    "0.0.0.0" -> Set("0.0.0.0"),
    "APP_*" -> Set("APP_PORT", "APP_TOKEN"),
    "*_TOKEN" -> Set("APP_TOKEN"),
    "report_*" -> Set("report_sales", "report_pay"),
    "report_pay" -> Set("report_pay"),
    "jobs" -> Set("jobs/good.js", "jobs/bad.js"),
    "./jobs" -> Set("jobs/good.js", "jobs/bad.js"),
    "jobs/bad.js" -> Set("jobs/bad.js"),
    "bad.js" -> Set("jobs/bad.js", "bad.js"),
  )

  pure def names(family: str, r: Rule, a: Ask): bool =
    Set(family, a.permission).contains(r.permission) and COVERS.get(r.entry).contains(a.target)

  /// Listening on every address is listening on a denied one too, and "[::]" takes both families.
  /// A range that is denied under "net" is taken for other machines'.
  pure def listensOn(r: Rule, a: Ask): bool = and {
    a.permission == "net.listen",
    Set("0.0.0.0", "[::]").contains(a.target),
    r.entry == "0.0.0.0" or r == { permission: "net.listen", entry: "192.0.2.0/24" },
  }

  /// To ask for a whole family is to ask for each of its permissions.
  pure def denies(family: str, r: Rule, a: Ask): bool = or {
    names(family, r, a),
    a.permission == family and COVERS.get(r.entry).contains(a.target),
    listensOn(r, a),
  }

  pure def isHeld(c: Case, a: Ask): bool =
    val f = FAMILIES.get(c.family)
    c.narrow implies names(c.family, { permission: f.first, entry: f.kept }, a)

  pure def asks(family: str): Set[Ask] =
    val f = FAMILIES.get(family)
    val whole = if (family == "db") Set(family) else Set()
    tuples(Set(f.first, f.second).union(whole), TARGETS.get(family)).map(t => { permission: t._1, target: t._2 })

  pure def allowed(c: Case): Set[Ask] = asks(c.family).filter(a => and {
    isHeld(c, a),
    c.allow.exists(r => names(c.family, r, a)),
    not(c.deny.exists(r => denies(c.family, r, a))),
  })

  pure def rules(permissions: Set[str], entries: Set[str]): Set[Rule] =
    tuples(permissions, entries.union(Set("true"))).map(t => { permission: t._1, entry: t._2 })

  pure def cases(family: str): Set[Case] =
    val f = FAMILIES.get(family)
    val some = rules(Set(family, f.first), f.allowable)
    val more = rules(Set(f.second), f.allowable)
    val allows = tuples(some, more).map(t => Set(Set(), Set(t._1), Set(t._1, t._2))).flatten()
    val denials = rules(Set(family, f.second), f.deniable).map(r => Set(r)).union(Set(Set()))
    tuples(Bool, allows, denials).map(t => { family: family, narrow: t._1, allow: t._2, deny: t._3 })

  /// Workers' files are allowed under "process.thread", and denied under "process".
  pure val WORKER_CASES: Set[Case] =
    val f = FAMILIES.get("process")
    tuples(Bool, rules(Set(f.first), f.allowable), rules(Set("process"), f.deniable))
      .map(t => { family: "process", narrow: t._1, allow: Set(t._2), deny: Set(t._3) })

  pure val CASES: Set[Case] = FAMILIES.keys().map(f => if (f == "process") WORKER_CASES else cases(f)).flatten()

  action init = last' = { command: Start, outcome: Done }

  action step = {
    nondet c = CASES.oneOf()
    last' = { command: Apply(c), outcome: Allowed(allowed(c)) }
  }

  val given: Set[Ask] = match last.outcome { | Allowed(found) => found | _ => Set() }

  val noAmplification: bool = match last.command {
    | Apply(c) => given.forall(a => isHeld(c, a) and c.allow.exists(r => names(c.family, r, a)))
    | _ => true
  }

  val denyOutranksAllow: bool = match last.command {
    | Apply(c) => given.forall(a => c.deny.forall(r => not(denies(c.family, r, a))))
    | _ => true
  }

  observation allowsSomething = given != Set()
  observation allowsNothing = last.outcome == Allowed(Set())
}
