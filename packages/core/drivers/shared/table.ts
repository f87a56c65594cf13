import type { Driver } from "@capward/conformance";
import { carriedBy, NO_ERROR } from "./carried.js";

/** Makes the call of one row, given the rest of the row's key. It returns what it saw. */
export type Probe = (...key: string[]) => unknown;

export function entry<T>(table: Record<string, T>, name: string | undefined): T {
  if (name === undefined || !Object.hasOwn(table, name))
    throw new Error(`the driver does not know ${name}`);
  return table[name] as T;
}

/** The driver of a table whose rows are the `Row`s of specs/lib/errors.qnt. */
export function tableDriver(probes: Record<string, Probe>): Driver<undefined> {
  async function see([name, ...key]: string[], asked: Set<string>): Promise<unknown> {
    const probe = entry(probes, name);
    try {
      const seen = [await probe(...key)].flat().map((value) => String(value).replaceAll('"', "'"));
      return { error: NO_ERROR, seen };
    } catch (error) {
      return { error: carriedBy(error, asked), seen: [] };
    }
  }
  return {
    start: () => undefined,
    actions: {
      Ask: async (_, { row, asked }: { row: string[]; asked: Set<string> }) => ({
        tag: "Saw",
        value: await see(row, asked),
      }),
    },
    outcomes: ["Saw"],
  };
}
