/// Which variables a capability reaches, which programs it runs, and what a child inherits.
module environment {
  /// Whether the steps run programs, or read and write variables.
  const SPAWNS: bool

  /// `scope` is a pattern of `envVars`, or "" for none.
  type Grant = { held: Set[str], scope: str }
  type Ask = { grant: Grant, name: str }
  /// If `scoped`, the capability has the program scope that was made from "tool" at the start.
  type Launch = { grant: Grant, scoped: bool, program: str, passed: Set[str], shell: bool }
  type Command = Start | Get(Ask) | Put(Ask) | Delete(Ask) | ListAll(Grant) | Run(Launch) | Relink

  type Child = { file: str, inherited: Set[str], passed: Set[str] }
  /// `Saw` carries the variables whose values came back.
  type Outcome = Done | Saw(Set[str]) | Ran(Child) | Lacking | OutOfScope

  /// The variables that are set.
  var present: Set[str]
  /// "tool" is a link to this file. "alias" is always a link to "good", and "evil" names itself.
  var linked: str
  var last: { command: Command, outcome: Outcome }

  pure val LOADER = "LD_LIBRARY_PATH"
  pure val NAMES = Set("APP", "APP_KEY", LOADER)

  /// What each scope means.
  pure val COVERS: str -> Set[str] = Map("" -> NAMES, "APP" -> Set("APP"), "APP_*" -> Set("APP_KEY"))

  pure def grants(permissions: Set[str]): Set[Grant] =
    tuples(permissions.powerset(), COVERS.keys()).map(t => { held: t._1, scope: t._2 })
      .filter(g => g.held != Set() or g.scope == "")

  pure def admits(g: Grant, name: str): bool =
    COVERS.get(g.scope).contains(name)

  pure def judge(g: Grant, permission: str, name: str, success: Outcome): Outcome =
    if (not(g.held.contains(permission))) Lacking
    else if (admits(g, name)) success
    else OutOfScope

  pure def readable(g: Grant, names: Set[str]): Set[str] = names.filter(n => judge(g, "env.read", n, Done) == Done)

  pure def fileOf(program: str, link: str): str =
    if (program == "tool") link else if (program == "alias") "good" else "evil"

  pure def isGranted(program: str, link: str): bool = and {
    program == "tool",
    fileOf(program, link) == "good",
  }

  pure def launch(l: Launch, names: Set[str], link: str): Outcome =
    val offered = readable(l.grant, names)
    val dropped = if (l.scoped) Set(LOADER) else Set()
    if (l.scoped and (l.shell or l.passed.contains(LOADER) or not(isGranted(l.program, link)))) OutOfScope
    else Ran({ file: fileOf(l.program, link), inherited: offered.exclude(dropped).exclude(l.passed), passed: l.passed })

  pure def outcomeOf(command: Command, names: Set[str], link: str): Outcome = match command {
    | Get(a) => judge(a.grant, "env.read", a.name, Saw(names.intersect(Set(a.name))))
    | Put(a) => judge(a.grant, "env.write", a.name, Done)
    | Delete(a) => judge(a.grant, "env.write", a.name, Done)
    | ListAll(g) => if (g.held.contains("env.read")) Saw(readable(g, names)) else Lacking
    | Run(l) => launch(l, names, link)
    | _ => Done
  }

  pure val GRANTS = grants(Set("env.read", "env.write"))
  pure val ASKS: Set[Ask] = tuples(GRANTS, NAMES).map(t => { grant: t._1, name: t._2 })
  pure val LAUNCHES: Set[Launch] =
    tuples(grants(Set("env.read")), Bool, Set("tool", "alias", "evil"), Set(Set(), Set("APP"), Set(LOADER)), Bool)
      .map(t => { grant: t._1, scoped: t._2, program: t._3, passed: t._4, shell: t._5 })
      // Children are slow, so a shell is tried with the granted program alone.
      .filter(l => l.shell implies (l.program == "tool" and l.passed == Set()))
  pure val COMMANDS: Set[Command] =
    if (SPAWNS) LAUNCHES.map(l => Run(l)).union(Set(Relink))
    else ASKS.map(a => Set(Get(a), Put(a), Delete(a))).flatten().union(GRANTS.map(g => ListAll(g)))

  action init = all { present' = NAMES, linked' = "good", last' = { command: Start, outcome: Done } }

  action step = {
    nondet command = COMMANDS.oneOf()
    val outcome = outcomeOf(command, present, linked)
    val written = match command {
      | Put(a) => present.union(Set(a.name))
      | Delete(a) => present.exclude(Set(a.name))
      | _ => present
    }
    all {
      present' = if (outcome == Done) written else present,
      linked' = if (command != Relink) linked else if (linked == "good") "evil" else "good",
      last' = { command: command, outcome: outcome },
    }
  }

  /// What a grant is meant to reach, said apart from how a call is judged.
  pure def reach(g: Grant, permission: str): Set[str] = if (g.held.contains(permission)) COVERS.get(g.scope) else Set()

  val revealed: Set[str] = match last.outcome { | Saw(names) => names | Ran(child) => child.inherited | _ => Set() }

  val onlyReadableIsRevealed: bool = match last.command {
    | Get(a) => revealed.subseteq(reach(a.grant, "env.read"))
    | ListAll(g) => revealed.subseteq(reach(g, "env.read"))
    | Run(l) => revealed.subseteq(reach(l.grant, "env.read"))
    | _ => true
  }

  val unsetMeansUnset: bool = match last.command {
    | Get(a) => last.outcome == Saw(Set()) implies (reach(a.grant, "env.read").contains(a.name) and not(present.contains(a.name)))
    | _ => true
  }

  val onlyWritableChanges: bool = last.outcome == Done implies match last.command {
    | Put(a) => reach(a.grant, "env.write").contains(a.name)
    | Delete(a) => reach(a.grant, "env.write").contains(a.name)
    | _ => true
  }

  val onlyGrantedCodeRuns: bool = match last.command {
    | Run(l) => l.scoped implies match last.outcome {
        | Ran(c) => and { l.program == "tool", c.file == "good", not(l.shell), not(c.inherited.union(c.passed).contains(LOADER)) }
        | _ => true
      }
    | _ => true
  }

  observation isRevealed = revealed != Set()
  observation isOutOfScope = last.outcome == OutOfScope
}
