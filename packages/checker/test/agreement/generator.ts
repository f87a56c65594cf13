import { createHash } from "node:crypto";
import {
  print,
  type Action,
  type Assumption,
  type Definition,
  type Expr,
  type Instantiation,
  type Reference,
} from "./model.js";
import { reachable, valueIn } from "./oracle.js";

const MAX_VARIABLES = 4;

interface Module {
  readonly name: string;
  readonly lines: string[];
  /** Every name in scope, and whether an importer gets it. */
  readonly scope: Map<string, Reference & { isPublic: boolean }>;
  readonly assumptions: Assumption[];
  /** Its variables and those of its parts, each led by the instances that it lies in. */
  readonly variables: string[];
  /** The prefixes and names of the modules whose actions it runs. */
  readonly parts: { prefix: string; name: string }[];
}

/** Two to four modules, each built of those before it. The seed decides everything. */
export function generate(seed: number) {
  let draws = 0;
  const below = (limit: number) =>
    createHash("sha256").update(`${seed} ${draws++}`).digest().readUInt32BE() % limit;
  const oneOf = <T>(items: readonly T[]) => items[below(items.length)];

  function term(module: Module, kinds: Definition["kind"][], depth = 1, arg = false): Expr {
    const inner = () => term(module, kinds, depth - 1, arg);
    const names = [...module.scope.values()].filter(({ to }) => kinds.includes(to.kind));
    if (depth > 0 && below(6) === 0)
      return {
        op: "if",
        test: { op: "<", left: inner(), right: inner() },
        yes: inner(),
        no: inner(),
      };
    if (depth > 0) return { op: "+", left: arg ? "arg" : inner(), right: inner() };
    if (names.length === 0 || below(5) === 0) return below(3);
    const name = oneOf(names);
    return { op: "name", name, arg: name.to.kind === "pure def" ? below(3) : undefined };
  }
  const PURE: Definition["kind"][] = ["const", "pure val", "pure def"];
  const ANY: Definition["kind"][] = [...PURE, "var", "val"];
  const small = (left: Expr): Expr => ({ op: "%", left, right: 3 });

  function define(module: Module, to: Definition): Reference {
    const reference = { text: to.name, to, through: [], isPublic: true };
    const head = `${to.kind} ${to.name}${to.kind === "pure def" ? "(arg: int): int" : ""}`;
    module.lines.push("body" in to ? `${head} = ${print(to.body)}` : `${head}: int`);
    module.scope.set(to.name, reference);
    return reference;
  }

  function include(module: Module, other: Module, own: Module, isMain: boolean): void {
    const given = [...other.scope.values()].filter(
      ({ to, isPublic }) => isPublic || to.kind === "const",
    );
    const open = given.filter(({ to, through }) => to.kind === "const" && through.length === 0);
    const isShared = other.variables.some((name) => module.variables.includes(name));
    const isInstance = open.length > 0 && (isMain || isShared || below(4) > 0);
    if (
      (isShared && !isInstance) ||
      module.variables.length + other.variables.length > MAX_VARIABLES
    )
      return;
    const clashes = given.some(({ text }) => module.scope.has(text));
    // An instance names its constants, which a plain import under an alias would qualify.
    if (clashes && !isInstance && open.length > 0) return;
    const isAliased = clashes || (isInstance || open.length === 0 ? below(3) > 0 : false);
    const alias = `${module.name.toLowerCase()}${module.parts.length}`;
    const prefix = isAliased ? `${alias}::` : "";
    const values = open.map(({ text }) => [text, term(own, PURE, below(2))] as const);
    const through: Instantiation[] = isInstance
      ? [{ alias, values: Object.fromEntries(values) }]
      : [];
    const args = isInstance
      ? `(${values.map(([name, value]) => `${name} = ${print(value)}`).join(", ")})`
      : "";
    module.lines.push(`import ${other.name}${args}${isAliased ? ` as ${alias}` : ".*"}`);
    const isPublic = !isMain && below(3) === 0;
    if (isPublic) module.lines.push(`export ${isAliased ? alias : `${other.name}.*`}`);
    for (const each of given) {
      const text = prefix + each.text;
      module.scope.set(text, {
        text,
        to: each.to,
        through: [...through, ...each.through],
        isPublic,
      });
    }
    module.assumptions.push(
      ...other.assumptions.map((each) => ({ ...each, through: [...through, ...each.through] })),
    );
    module.variables.push(
      ...other.variables.map((name) => (isInstance ? `${alias}/${name}` : name)),
    );
    module.parts.push({ prefix, name: other.name });
  }

  function actions(module: Module, x: Reference | undefined): void {
    const assign = (value: Expr): Action[] => (x ? [{ op: "assign", name: x, value }] : []);
    const ofParts = (role: (index: number) => string): Action[] =>
      module.parts.map(({ prefix, name }, index) => ({
        op: "do",
        name: module.scope.get(prefix + role(index) + name)!,
      }));
    const all = (...parts: Action[][]): Action => ({ op: "all", parts: parts.flat() });
    const stay = x ? assign({ op: "name", name: x }) : [];
    const keep = ofParts(() => "keep");
    const moves = module.parts.map((_, moving) =>
      all(
        stay,
        ofParts((index) => (index === moving ? "step" : "keep")),
      ),
    );
    if (x) {
      const now: Expr = { op: "name", name: x };
      const test: Expr = {
        op: oneOf(["!=", "<"] as const),
        left: now,
        right: below(2) ? 2 : small(term(module, ANY)),
      };
      const guard: Action[] = below(3) ? [{ op: "guard", test }] : [];
      const picks = below(3) === 0;
      const move = all(
        guard,
        assign(small({ op: "+", left: now, right: term(module, ANY, 1, picks) })),
        keep,
      );
      moves.push(picks ? { op: "pick", upTo: small(term(module, PURE, 0)), body: move } : move);
    }
    const bodies = {
      init: all(
        assign(small(term(module, PURE))),
        ofParts(() => "init"),
      ),
      keep: all(stay, keep),
      step: {
        op: "any",
        parts: moves.length > 0 ? moves : [{ op: "guard", test: { op: "<", left: 1, right: 0 } }],
      } as Action,
    };
    for (const [role, body] of Object.entries(bodies))
      define(module, { kind: "action", name: role + module.name, body });
  }

  const modules: Module[] = [];
  for (const name of [..."ABC".slice(0, oneOf([1, 1, 1, 2, 2, 3])), "Main"]) {
    const module: Module = {
      name,
      lines: [],
      scope: new Map(),
      assumptions: [],
      variables: [],
      parts: [],
    };
    const isMain = name === "Main";
    if (!isMain && below(6) > 0) {
      const left: Expr = { op: "name", name: define(module, { kind: "const", name: `N${name}` }) };
      if (below(3) === 0) {
        const assumption: Assumption = {
          name: `fits${name}`,
          test: { op: "!=", left, right: below(5) },
          through: [],
        };
        module.lines.push(`assume ${assumption.name} = ${print(assumption.test)}`);
        module.assumptions.push(assumption);
      }
    }
    define(module, { kind: "pure val", name: `k${name}`, body: term(module, PURE) });
    const own = { ...module, scope: new Map(module.scope) };
    for (let count = modules.length && 1 + below(2) + Number(isMain); count > 0; count--)
      include(module, below(3) ? modules.at(-1)! : oneOf(modules), own, isMain);
    const hasVariable =
      module.variables.length === 0
        ? isMain || below(4) > 0
        : module.variables.length < MAX_VARIABLES && below(3) === 0;
    if (hasVariable) module.variables.push(`x${name}`);
    const x = hasVariable ? define(module, { kind: "var", name: `x${name}` }) : undefined;
    define(module, { kind: "pure def", name: `f${name}`, body: term(module, PURE, 1, true) });
    define(module, {
      kind: "val",
      name: `v${name}`,
      body: { op: "+", left: term(module, ["var", "val"], 0), right: term(module, ANY) },
    });
    actions(module, x);
    modules.push(module);
  }

  const main = modules.at(-1)!;
  const run = (role: string): Action => ({ op: "do", name: main.scope.get(`${role}Main`)! });
  // Without a guard on the whole step, a deadlock is rare. This one stops at the farthest state.
  const left = term(main, ["var", "val"], 0);
  const farthest = reachable({ init: run("init"), step: run("step"), assumptions: [] }).at(-1)!;
  const test: Expr = { op: "!=", left, right: valueIn(left, farthest.state) };
  const step: Action = below(3)
    ? run("step")
    : { op: "all", parts: [{ op: "guard", test }, run("step")] };
  const model = { init: run("init"), step, assumptions: main.assumptions };
  // The invariant lists just the values that a sum takes, or all but one, so any wrong value shows.
  const item = [1, 3, 9, 27].reduce<Expr>(
    (left, weight) => ({
      op: "+",
      left,
      right: { op: "*", left: weight, right: term(main, weight < 9 ? ["var", "val"] : ANY, 0) },
    }),
    0,
  );
  const taken = [...new Set(reachable(model).map(({ state }) => valueIn(item, state)))];
  const missing = taken.length > 1 && below(3) ? oneOf(taken.slice(-2)) : undefined;
  const invariant: Expr = { op: "in", item, set: taken.filter((each) => each !== missing) };
  main.lines.push(
    "action init = initMain",
    `action step = ${print(step)}`,
    `val inv = ${print(invariant)}`,
  );
  const text = modules
    .map(({ name, lines }) => `module ${name} {\n  ${lines.join("\n  ")}\n}\n`)
    .join("");
  return { text, model, invariant, length: 1 + below(4), deadlocks: below(3) > 0 };
}
