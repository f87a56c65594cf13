// Is each line of a definition needed? This drops each guard of each action, and makes each action
// do nothing. An invariant must then fail, or an observation go unreached.
import { explore, type Spec } from "@capward/checker";
import { definitionsInUse } from "@capward/checker/internal";
import type { QuintApp, QuintEx } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import { specNamed } from "../catalog/catalog.js";
import { loadChecks } from "../check/load.js";
import type { Layout } from "../layout.js";
import { ALL_LAWS, definitionsNamed, type WholeDefinition } from "./definitions.js";

type Print = (line: string) => void;

/** A change to the parsed spec. Parsing a changed text would take seconds each time. */
interface Weakening {
  readonly name: string;
  readonly of: QuintApp;
  readonly args: QuintEx[];
}

const isCall = (expr: QuintEx, name: string): expr is QuintApp =>
  expr.kind === "app" && expr.opcode === name;

/** The actions that change the world: `all { GUARD, …, become(WORLD), note(…) }`. */
function actionsOf(spec: Spec): { name: string; body: QuintApp; become: QuintApp }[] {
  return definitionsInUse(spec).flatMap((definition) => {
    if (definition.kind !== "def") return [];
    const name = definition.name.replace(/.*::/, "");
    const body = definition.expr.kind === "lambda" ? definition.expr.expr : definition.expr;
    const become = isCall(body, "actionAll") && body.args.find((arg) => isCall(arg, "become"));
    return become && name !== "init"
      ? { name, body: body as QuintApp, become: become as QuintApp }
      : [];
  });
}

function weakeningsOf(spec: Spec): Weakening[] {
  return actionsOf(spec).flatMap(({ name, body, become }) => {
    const guards = body.args.slice(0, body.args.indexOf(become));
    const [world] = become.args;
    const never: QuintEx = { kind: "bool", id: 0n, value: false };
    // Each change takes the old world first. A refusal changes none, so to do nothing is not to happen.
    const idle: Weakening =
      world?.kind === "app"
        ? { name: `${name} does nothing`, of: become, args: world.args.slice(0, 1) }
        : { name: `${name} never happens`, of: body, args: [never, ...body.args] };
    const dropped = guards.map((guard, i) => ({
      name: `${name} without guard ${i + 1}`,
      of: body,
      args: body.args.filter((arg) => arg !== guard),
    }));
    return [idle, ...dropped];
  });
}

function noticed(spec: Spec, main: string, isDisabled: boolean): string | undefined {
  // Fewer steps can break no invariant, and checking them is most of the work.
  const found = explore(spec, { main, label: "last", invariants: isDisabled ? [] : [ALL_LAWS] });
  if (found.verdict === "violated") return `an invariant, at step ${found.counterexample.steps}`;
  const unreached = Object.keys(found.observations).find((name) => !found.observations[name]);
  return found.verdict === "holds" && unreached ? `the observation ${unreached}` : undefined;
}

function tryEach(layout: Layout, { spec: name, instance }: WholeDefinition, print: Print): boolean {
  const spec = loadChecks(layout, specNamed(layout, name), instance).spec;
  const weakenings = weakeningsOf(spec).map((each) => ({ ...each, original: each.of.args }));
  if (weakenings.length === 0) throw new Error(`${name} has no action to weaken`);
  const missed = [...new Set(weakenings.map((each) => each.name))].filter((change) => {
    const copies = weakenings.filter((each) => each.name === change);
    for (const { of, args } of copies) of.args = args;
    const isDisabled = copies.some(({ args, original }) => args.length > original.length);
    const caughtBy = noticed(spec, instance, isDisabled);
    for (const { of, original } of copies) of.args = original;
    print(
      caughtBy ? `ok   ${name}: ${change}: ${caughtBy}` : `FAIL ${name}: ${change}: not noticed`,
    );
    return !caughtBy;
  });
  return missed.length === 0;
}

/** Weakens the named definitions, or all. True if every change is noticed. */
export function weaken(layout: Layout, only: readonly string[], print: Print): boolean {
  return definitionsNamed(only)
    .map((definition) => {
      if ("instance" in definition) return tryEach(layout, definition, print);
      print(`not run: ${definition.part} has no guarded actions to weaken`);
      return true;
    })
    .every(Boolean);
}
