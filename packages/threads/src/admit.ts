// Judges the start of a worker, and says which file it is to load.
import { realpathSync } from "node:fs";
import { CapError, type Cap, type Use } from "@capward/core";
import { takeApart } from "@capward/core/unchecked";
import { checkSpare } from "@capward/std/internal";

const permission = "process.thread";
/** For a worker's event loop, and the files that Node opens at once as it loads Capward there. */
const DESCRIPTORS = 24;
const ADVICE =
  'A scope for files or programs admits no worker. To choose its files, use within(workerFiles(dir("./plugins"))).';

/** Whether a scope was applied that suits no worker: one of another family, or `programs`. */
function hasWrongScope(cap: Cap, code: string): boolean {
  return takeApart(cap).some(({ permissions, scopes }) =>
    code === "ERR_CAP_PERMISSION"
      ? permissions.length === 0 && scopes.length > 0
      : code === "ERR_CAP_SCOPE" && scopes.some(({ recipe }) => recipe?.maker === "programScope"),
  );
}

export function advising(cap: Cap, check: () => void): void {
  try {
    check();
  } catch (error) {
    if (!(error instanceof CapError) || !hasWrongScope(cap, error.code)) throw error;
    const { code, message, target, cause } = error;
    throw new CapError(code, `${message} ${ADVICE}`, { permission, target, cause });
  }
}

/**
 * Charges the start, and gives the path to load. If a scope has judged the file by its real path, it
 * is that path, so that a link which is turned before the worker is up changes nothing.
 */
export function admit(
  cap: Cap,
  use: Use,
  start: { readonly target: string; readonly written: string; readonly unscoped: boolean },
): string {
  let found: { readonly real: string | undefined; readonly error: unknown } | undefined;
  const pinEntry = (): string | undefined => {
    try {
      found ??= { real: realpathSync.native(start.target), error: undefined };
    } catch (error) {
      found = { real: undefined, error };
    }
    return found.real;
  };
  // Custom scopes see the facts too, and must not be able to answer in place of the disk.
  const facts = Object.freeze({ pinEntry });
  const access = { permission, ...start, facts } as const;
  try {
    // In the worker, Node's loader would take a file that it cannot open for a missing one.
    checkSpare(DESCRIPTORS);
  } catch (error) {
    if (use.allows(access)) throw error;
  }
  advising(cap, () => use.authorize(access));
  if (!found) return start.target;
  if (found.real === undefined) throw found.error;
  return found.real;
}
