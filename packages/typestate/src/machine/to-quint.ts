import type { Definition } from "./definition.js";

/** Quint's strings have no escapes, so what they cannot hold is written as %XXXX. */
function text(name: string): string {
  return `"${name.replace(/[^\w .-]/g, (unit) => `%${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)}"`;
}

const MOVES = `  action init = state' = INITIAL

  action step = {
    nondet t = TRANSITIONS.filter(t => t.source == state).oneOf()
    state' = t.target
  }`;

const ATTEMPTS = `  type Command = Start | Send(str)
  type Outcome = Done | NoSuchTransition
  var last: { command: Command, outcome: Outcome }

  action init = all { state' = INITIAL, last' = { command: Start, outcome: Done } }

  action step = {
    nondet name = TRANSITIONS.map(t => t.name).oneOf()
    val targets = TRANSITIONS.filter(t => t.source == state and t.name == name).map(t => t.target)
    nondet target = (if (targets == Set()) Set(state) else targets).oneOf()
    all {
      state' = target,
      last' = { command: Send(name), outcome: if (targets == Set()) NoSuchTransition else Done },
    }
  }`;

export function toQuint(
  { name, states, transitions, initial }: Definition,
  attempts: boolean,
): string {
  const rows = transitions.flatMap(({ name: label, from, to }) =>
    from.flatMap((source) =>
      to.map(
        (target) =>
          `\n    { source: ${text(source)}, name: ${text(label)}, target: ${text(target)} }`,
      ),
    ),
  );
  // The suffix keeps the name clear of Quint's keywords.
  const module =
    name === "machine" ? name : `${name.replace(/\W/g, "_").replace(/^(?![a-z])/i, "m")}Machine`;
  return `module ${module} {
  pure val STATES: Set[str] = Set(${Array.from(states.keys(), text).join(", ")})
  pure val INITIAL: str = ${text(initial)}
  pure val TRANSITIONS: Set[{ source: str, name: str, target: str }] = Set(${rows.join(",")}
  )

  var state: str

${attempts ? ATTEMPTS : MOVES}

  invariant inDeclaredState = STATES.contains(state)
}
`;
}
