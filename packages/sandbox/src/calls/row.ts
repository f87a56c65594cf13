import { canAsk, type Code } from "../kernel/bpf.js";
import type { Syscall } from "../kernel/numbers.js";
import type { Handler } from "../serve/context.js";

/** Who judges one system call. */
export interface CallRow {
  readonly name: Syscall;
  /** What the filter does with it. */
  readonly rule: Code;
  /** What the owner does when the rule asks. */
  readonly handler?: Handler;
}

export type CallTable = ReadonlyMap<Syscall, CallRow>;

/** Rows for calls that the filter decides alone. */
export function filtered(rule: Code, ...names: Syscall[]): CallRow[] {
  return names.map((name) => ({ name, rule }));
}

/** Rows for calls that the filter may send to the owner, each with the handler of its name. */
export function served<Name extends Syscall>(
  rule: Code,
  handlers: Record<NoInfer<Name>, Handler>,
  ...names: Name[]
): CallRow[] {
  return names.map((name) => ({ name, rule, handler: handlers[name] }));
}

/** It throws on a second row for a call, since either choice would drop a guard unnoticed. */
export function tableOf(rows: readonly CallRow[]): CallTable {
  const table = new Map<Syscall, CallRow>();
  for (const row of rows) {
    if (table.has(row.name)) throw new Error(`The system call ${row.name} has two rows.`);
    if (canAsk(row.rule) && !row.handler)
      throw new Error(`The system call ${row.name} is sent to the owner, but has no handler.`);
    table.set(row.name, row);
  }
  return table;
}
