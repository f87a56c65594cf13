import { basename } from "node:path";
import type { TypecheckedStage } from "@informalsystems/quint/dist/src/cliCommands.js";
import { declaredProperties, toExpr } from "@informalsystems/quint/dist/src/cliHelpers.js";
import type { QuintEx } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import type { LookupDefinition } from "@informalsystems/quint/dist/src/names/base.js";
import { SpecError } from "../spec-error.js";
import { rootOf } from "./instances.js";
import { link } from "./link.js";
import type { Spec } from "./spec.js";

/** The module asked for, or else Quint's default: the only one, or the one named like the file. */
export function mainModule(spec: Spec, asked: string | undefined, option = "--main"): string {
  const only = spec.modules.length === 1 ? spec.modules[0] : undefined;
  const main = asked ?? only ?? basename(spec.source, ".qnt");
  if (spec.parsed.modules.some((module) => module.name === main)) return main;
  throw new SpecError(
    `${spec.source} has no module ${main}; choose one with ${option}: ${spec.modules.join(", ")}`,
  );
}

/** Resolves a name or expression in a module, as Quint's command line does, and links it. */
export function expression(
  spec: Spec,
  main: string,
  text: string,
  role: "init" | "step" | "invariant" | "observation",
): QuintEx {
  const isAction = role === "init" || role === "step";
  // toExpr reads only the parser's output and the name of the main module.
  const stage = { ...spec.parsed, args: { main } } as TypecheckedStage;
  const result = toExpr(stage, text, isAction ? { kind: "action", flag: role } : undefined);
  if (result.isLeft()) throw new SpecError(`${role} ${text} of ${main}: ${result.value.message}`);
  const target = spec.parsed.table.get(result.value.id);
  if (
    !isAction &&
    target?.kind === "def" &&
    ["action", "run", "temporal"].includes(target.qualifier)
  ) {
    throw new SpecError(
      `${role} ${text} of ${main} is declared ${target.qualifier}, not a state predicate`,
    );
  }
  const instance = rootOf(spec, main);
  return link(spec, { expr: result.value, namespace: instance.namespace, instance });
}

/** The definitions whose names end in `Test`, among all that a module declares or imports. */
export function tests(spec: Spec, main: string): LookupDefinition[] {
  const instance = rootOf(spec, main);
  const { table, idGen, resolver } = spec.parsed;
  return [...(resolver.collector.definitionsByModule.get(main) ?? [])].flatMap(([name, [def]]) => {
    if (def?.kind !== "def" || !def.name.endsWith("Test")) return [];
    const expr = { kind: "name", id: idGen.nextId(), name } as const;
    table.set(expr.id, def);
    return table.get(link(spec, { expr, namespace: instance.namespace, instance }).id) ?? [];
  });
}

/**
 * The `invariant` or `observation` declarations that a module has under an unqualified name.
 *
 * @example
 * declared(spec, "small", "observation"); // ["refused", "allowed"]
 */
export function declared(spec: Spec, main: string, kind: "invariant" | "observation"): string[] {
  return declaredProperties(spec.parsed, main, kind);
}

/** Drops each `a::b::` prefix, unless two variables would then share a name. */
export function shortNames(names: readonly string[]): string[] {
  const tail = (name: string): string => name.split("::").at(-1) ?? name;
  return names.map((name) =>
    names.filter((other) => tail(other) === tail(name)).length === 1 ? tail(name) : name,
  );
}
