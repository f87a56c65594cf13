import { IS_DENO } from "../runtime.js";

/** Whether the process or the system had no descriptor to give. */
export function isOutOfDescriptors(error: unknown): error is NodeJS.ErrnoException {
  const code = (error as NodeJS.ErrnoException | null | undefined)?.code;
  return code === "EMFILE" || code === "ENFILE";
}

/** Node's own error, unless `count` descriptors are free just now. Another thread may take them next. */
export function shortage(count = 1, file = "/dev/null"): NodeJS.ErrnoException | undefined {
  // Windows has no such limit, and Deno would ask for a permission.
  if (process.platform === "win32" || IS_DENO) return undefined;
  const { closeSync, openSync } = process.getBuiltinModule("node:fs");
  const held: number[] = [];
  try {
    while (held.length < count) held.push(openSync(file, "r"));
  } catch (error) {
    if (isOutOfDescriptors(error)) return error;
  } finally {
    for (const fd of held) closeSync(fd);
  }
  return undefined;
}

/**
 * Throws that error. Call it before loading a library: Node's loaders take a package.json that they
 * cannot open for one that is missing, and remember it.
 */
export function checkSpare(count = 1): void {
  const error = shortage(count);
  if (error) throw error;
}

/** The shortage behind a load that failed. Node 24 calls a package.json that it cannot open invalid. */
export function shortageBehind(error: unknown): Error | undefined {
  return isOutOfDescriptors(error) ? error : shortage(1, process.execPath);
}
