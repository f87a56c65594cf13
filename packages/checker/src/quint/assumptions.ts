import type { QuintEx } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import { newRng } from "@informalsystems/quint/dist/src/rng.js";
import { Evaluator } from "@informalsystems/quint/dist/src/runtime/impl/evaluator.js";
import { newTraceRecorder } from "@informalsystems/quint/dist/src/runtime/trace.js";
import { SpecError } from "../spec-error.js";
import { rootOf } from "./instances.js";
import { link } from "./link.js";
import { describeError, place, type Spec } from "./spec.js";

export interface Assumption {
  readonly expr: QuintEx;
  /** Its name and place. */
  readonly title: string;
  /** The instance that must meet it. */
  readonly owner: string;
  /** It is not written in the main module itself. */
  readonly isImported: boolean;
  /** Why Quint's evaluator could not tell, unless that is for a constant with no value. */
  readonly error?: string;
}

/**
 * The `assume` lines of a module, of what it imports and of each instance, but for those that are
 * plainly true. Throws if one is false.
 */
export function openAssumptions(spec: Spec, main: string): Assumption[] {
  return declaredAssumptions(spec, main).flatMap((assumption) => {
    const rng = newRng(0n);
    const evaluator = new Evaluator(spec.parsed.table, newTraceRecorder(0, rng), rng);
    const result = evaluator.evaluate(assumption.expr);
    if (result.isLeft()) {
      const isOpen = result.value.message.startsWith("Uninitialized const");
      return isOpen ? assumption : { ...assumption, error: describeError(spec, result.value) };
    }
    if (result.value.kind === "bool" && result.value.value) return [];
    throw new SpecError(`${assumption.owner} breaks ${assumption.title}`);
  });
}

/** Throws if an assumption is false, or cannot be evaluated although its constants have values. */
export function checkAssumptions(spec: Spec, main: string): void {
  for (const { owner, title, error } of openAssumptions(spec, main))
    if (error) throw new SpecError(`cannot tell whether ${owner} meets ${title}: ${error}`);
}

function declaredAssumptions(spec: Spec, main: string): Assumption[] {
  return rootOf(spec, main).all.flatMap((instance) =>
    [...instance.members].flatMap((namespace) =>
      namespace.module.declarations.flatMap((item) => {
        if (item.kind !== "assume") return [];
        const name = item.name === "_" ? "" : ` ${item.name}`;
        return {
          expr: link(spec, { expr: item.assumption, namespace, instance }),
          title: `the assumption${name} (${place(spec, item.id)})`,
          owner: instance.name,
          isImported: namespace.module.name !== main,
        };
      }),
    ),
  );
}
