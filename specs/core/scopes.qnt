/// What the host, path, variable and program scopes admit. No host is connected to.
module scopes {
  // A name's labels run from the top: ["test", "app"] is app.test. An address is one of 4 in a block.
  type Host = Name(List[str]) | Address({ family: int, index: int }) | NoHost
  type Pattern = Exactly(Host) | Below(List[str]) | Range({ family: int, bits: int }) | AnyHost | Malformed
  type Area = { isFile: bool, root: List[str], except: Set[List[str]] }

  // Port 0 stands for none given.
  type Command =
    | Start
    | AskHosts({ pattern: Pattern, port: int, host: Host, hostPort: int })
    | AskPublic({ range: str, by: str })
    | AskPath({ area: Area, path: List[str] })
    | Change({ area: Area, path: List[str], change: str })
    // The scope has one name and one prefix.
    | AskVariable(str)
    | ListNothing
    // The scope has the programs "first" and "second".
    | AskProgram({ program: str, permission: str })
    // Asks about a target outside the scope, with the facts of a call that was inside.
    | BorrowFacts(str)
    | MakeBadScope(str)
  type Outcome = Done | Charged(int) | Allowed | OutOfScope | BadArgument

  var last: { command: Command, outcome: Outcome }

  pure def isPrefix(short: List[str], long: List[str]): bool =
    short.length() <= long.length() and short.indices().forall(i => short[i] == long[i])

  pure def matches(pattern: Pattern, host: Host): bool = host != NoHost and match pattern {
    | Exactly(wanted) => wanted == host
    | Below(parent) => match host {
        | Name(labels) => labels != parent and isPrefix(parent, labels)
        | _ => false
      }
    | Range(r) => match host { | Address(a) => a.family == r.family and a.index < (if (r.bits == 0) 1 else 2) | _ => false }
    | AnyHost => true
    | Malformed => false
  }

  pure val PUBLIC = Set("public", "publicV6", "translatedPublic")
  pure val RANGES = PUBLIC.union(Set("loopback", "private", "linkLocal", "special", "specialV6", "mappedPrivate", "translatedPrivate"))

  pure def verdict(admitted: bool): Outcome = if (admitted) Allowed else OutOfScope

  pure def decide(command: Command): Outcome = match command {
    | Start => Done
    | AskHosts(a) => if (a.pattern == Malformed) BadArgument else verdict(matches(a.pattern, a.host) and (a.port == 0 or a.port == a.hostPort))
    | AskPublic(a) => verdict(a.by == "unresolvedName" or (PUBLIC.contains(a.range) and Set("literal", "resolvedName").contains(a.by)))
    | AskPath(a) =>
        verdict(if (a.area.isFile) a.path == a.area.root
          else isPrefix(a.area.root, a.path) and a.area.except.forall(e => not(isPrefix(a.area.root.concat(e), a.path))))
    // A link in the scope's own place would move later scopes, and a tree is more than one file.
    | Change(c) => verdict(if (c.change == "link") not(c.area.isFile) and c.path != c.area.root else not(c.area.isFile))
    | AskVariable(name) => verdict(name == "named" or name == "prefixed")
    | ListNothing => Charged(1)
    | AskProgram(a) => verdict(a.permission == "process.spawn" and a.program != "other")
    | BorrowFacts(_) => OutOfScope
    | MakeBadScope(_) => BadArgument
  }

  pure val HOSTS: Set[Host] = Set(["test"], ["test", "app"], ["test", "myapp"], ["test", "app", "api"], ["test", "app", "api", "v1"], ["evil", "test", "app"])
    .map(labels => Name(labels))
    .union(tuples(Set(4, 6), 0.to(2)).map(t => Address({ family: t._1, index: t._2 })))
    .union(Set(NoHost))
  pure val PATTERNS: Set[Pattern] = Set(
    Exactly(Name(["test", "app"])), Exactly(Address({ family: 4, index: 1 })), Exactly(Address({ family: 6, index: 1 })),
    Below(["test", "app"]), AnyHost
  ).union(tuples(Set(4, 6), 0.to(1)).map(t => Range({ family: t._1, bits: t._2 })))
  pure val PATHS: Set[List[str]] = Set([], ["app"], ["app-old"], ["app", "a"], ["app", "keys"], ["app", "keys", "k"], ["app", "keys2"], ["app", "d", "e"], ["app", "d"])
  pure val AREAS: Set[Area] = Set(
    { isFile: false, root: ["app"], except: Set() },
    { isFile: false, root: ["app"], except: Set(["keys"], ["d", "e"]) },
    { isFile: true, root: ["app", "keys"], except: Set() }
  )

  pure val COMMANDS: Set[Command] = Set(
    tuples(PATTERNS, Set(0, 443), HOSTS, Set(0, 80, 443)).map(t => AskHosts({ pattern: t._1, port: t._2, host: t._3, hostPort: t._4 })),
    Set(AskHosts({ pattern: Malformed, port: 0, host: NoHost, hostPort: 0 })),
    tuples(RANGES, Set("literal", "resolvedName", "unresolvedName", "localhost", "noHost")).map(t => AskPublic({ range: t._1, by: t._2 })),
    tuples(AREAS, PATHS).map(t => AskPath({ area: t._1, path: t._2 })),
    tuples(Bool, Set("link", "tree")).map(t => Change({ area: { isFile: t._1, root: ["new"], except: Set() }, path: ["new"], change: t._2 })),
    Set("named", "prefixed", "other", "noName").map(name => AskVariable(name)),
    tuples(Set("first", "second", "other"), Set("process.spawn", "process.thread")).map(t => AskProgram({ program: t._1, permission: t._2 })),
    Set(ListNothing, BorrowFacts("fs"), BorrowFacts("process")),
    Set("dir", "file", "except", "hosts", "envVars", "programs").map(maker => MakeBadScope(maker))
  ).flatten()

  action init = last' = { command: Start, outcome: Done }

  action step = {
    nondet command = COMMANDS.oneOf()
    last' = { command: command, outcome: decide(command) }
  }

  /// A pattern for app.test admits no name in another domain.
  val staysInItsDomain: bool = match last.command {
    | AskHosts(a) => match a.host {
        | Name(labels) => last.outcome == Allowed implies (a.pattern == AnyHost or isPrefix(["test", "app"], labels))
        | _ => true
      }
    | _ => true
  }

  observation isAllowed = last.outcome == Allowed
  observation isOutOfScope = last.outcome == OutOfScope
}
