import {
  getInvariants,
  getObservations,
  observationInvariantName,
} from "@informalsystems/quint/dist/src/cliHelpers.js";
import { at } from "../at.js";
import { checkFlattening } from "../quint/flattening.js";
import { declared } from "../quint/names.js";
import { parseSpec, type Spec } from "../quint/spec.js";

const LISTS = ["invariants", "witnesses"];

/**
 * Throws unless `flat` means what the file on this `quint verify` command line does. Quint has
 * typechecked the file by then. A flag that is misread here can only cause a refusal.
 */
export function checkAgainstSource(args: readonly string[], flat: Spec): void {
  const flags = flagsOf(args);
  const file = args.find((arg) => /^[^-].*\.qnt$/s.test(arg)) ?? at(args, 0);
  const source = parseSpec(file, process.cwd());
  const main = at(flat.modules, 0);
  const [invariants] = getInvariants(
    {
      invariant: flags.has("noinvariant") ? false : flags.get("invariant"),
      invariants: flags.get("invariants"),
    },
    declared(source, main, "invariant"),
  );
  const searches =
    flags.has("searchobservations") && flags.get("searchobservations")?.[0] !== "false";
  const { allObservations } = getObservations(
    { observation: flags.get("observation"), witnesses: flags.get("witnesses") },
    searches ? declared(source, main, "observation") : [],
  );
  const roots = new Map([
    ["q::init", flags.get("init")?.[0] ?? "init"],
    ["q::step", flags.get("step")?.[0] ?? "step"],
    ["q::inv", `and(${invariants})`],
    ["q::inductiveInv", flags.get("inductiveinvariant")?.[0] ?? "true"],
    ...allObservations.map(
      (text, index) => [observationInvariantName(index), `not(${text})`] as const,
    ),
  ]);
  checkFlattening(source, flat, roots);
}

/** The values of each flag, by its name without hyphens or capitals. */
function flagsOf(args: readonly string[]): Map<string, string[]> {
  const flags = new Map<string, string[]>();
  let open: string | undefined;
  for (const arg of args) {
    const [, name, inline] = /^--([^=]*)(?:=(.*))?$/s.exec(arg) ?? [];
    if (name !== undefined) open = name.replaceAll("-", "").toLowerCase();
    if (open === undefined) continue;
    const value = name === undefined ? arg : inline;
    flags.set(open, [...(flags.get(open) ?? []), ...(value === undefined ? [] : [value])]);
    if (value !== undefined && !LISTS.includes(open)) open = undefined;
  }
  return flags;
}
