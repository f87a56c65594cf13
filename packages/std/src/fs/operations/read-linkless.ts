// Holding a file and then opening it walks two paths. For a path without links one is enough: judge
// the name, then open it in a way that fails if there is a link after all.
import type { Cap, Use } from "@capward/core";
import { ambientCloseSync, ambientReadFileSync } from "../call/ambient.js";
import { codeOf } from "../call/errors.js";
import { isUnmetered } from "../call/metering.js";
import type { Linkless } from "../resolve/linkless-unchecked.js";
import { Located } from "../resolve/located.js";
import { linkless } from "../resolve/platform.js";

/** The file's content, or `undefined` if the longer way must decide. That has had no effect. */
export function readLinkless(cap: Cap, use: Use, path: string, encoding: unknown): unknown {
  const calls = linkless();
  // A custom scope must be shown real paths only, and a budget or a log may still refuse when the
  // file is already open.
  const real = calls && isUnmetered(cap) ? calls.nameOf(path) : undefined;
  if (!calls || real === undefined) return undefined;
  const facts = new Located(real, "itself");
  const access = { permission: "fs.read", target: real, written: path, facts } as const;
  const fd = use.allows(access) ? calls.read(path) : -1;
  if (fd < 0) return undefined;
  try {
    use.authorize(access);
    return ambientReadFileSync(fd, encoding);
  } catch (error) {
    // Node words this error by the path, if it has one.
    if (codeOf(error) === "EISDIR") return undefined;
    throw error;
  } finally {
    ambientCloseSync(fd);
  }
}

/** Reads the file at a real path that has been allowed. Throws `otherwise` if it cannot be opened. */
export function readJudged(
  calls: Linkless,
  real: string,
  encoding: unknown,
  otherwise: unknown,
): unknown {
  const fd = calls.read(real);
  if (fd < 0) throw otherwise;
  try {
    return ambientReadFileSync(fd, encoding);
  } finally {
    ambientCloseSync(fd);
  }
}
