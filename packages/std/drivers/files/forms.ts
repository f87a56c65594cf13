import type { Pick } from "@capward/conformance";
import { fs } from "@capward/std";

type Operation = (...args: unknown[]) => unknown;

/** The specs name operations as text. */
export function operationNamed(name: string): Operation {
  const operation = (fs as Record<string, unknown>)[name];
  if (typeof operation !== "function") throw new TypeError(`fs has no ${name}`);
  return operation as Operation;
}

/** Calls an operation in its sync or its promise form, and holds each to its way of failing. */
export async function callEitherForm(name: string, args: unknown[], pick: Pick): Promise<unknown> {
  const isSync = pick([true, false]);
  const operation = operationNamed(isSync ? `${name}Sync` : name);
  let result: unknown;
  try {
    result = operation(...args);
  } catch (cause) {
    throw isSync ? cause : new Error(`${name} threw where it should reject`, { cause });
  }
  if (result instanceof Promise === isSync) throw new Error(`${name} gave the other form's result`);
  return result;
}
