// The cells that turn a mutant on, in every thread of a process at once.
/** The cell of the mutant that is on, or 0. */
export const ACTIVE = 0;
/** How often it may still run. This ends most endless loops. */
export const FUEL = 1;
/** From here on, a cell is set when its mutant's place is reached. */
export const FIRST_MUTANT = 2;
/** The name under which workers inherit the cells. */
export const INHERITED = "capward mutants";
/** Heads each mutated file. Core's driver hands the global on to its realms, which have no `process`. */
export const SWITCHES = `
const switches = (globalThis.__stryker__ ??=
  process.getBuiltinModule("node:worker_threads").getEnvironmentData("${INHERITED}"));
function isOn(cell) {
  switches[cell] = 1;
  if (switches[${ACTIVE}] !== cell) return false;
  if (--switches[${FUEL}] < 0) throw new Error("The mutant runs without end.");
  return true;
}`;
