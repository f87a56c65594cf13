// Node's loaders take a package.json that they cannot open for one that is missing, and remember it.

/** Whether the process or the system had no descriptor to give. */
export function isOutOfDescriptors(error: unknown): error is NodeJS.ErrnoException {
  const code = (error as NodeJS.ErrnoException | null | undefined)?.code;
  return code === "EMFILE" || code === "ENFILE";
}

/** Node's own error, if no descriptor is free just now. */
export function shortage(file?: string): Error | undefined {
  try {
    const { closeSync, openSync } = process.getBuiltinModule("node:fs");
    closeSync(openSync(file ?? process.getBuiltinModule("node:os").devNull, "r"));
  } catch (error) {
    if (isOutOfDescriptors(error)) return error;
  }
  return undefined;
}

/** Call this before loading a library. */
export function requireDescriptor(): void {
  const error = shortage();
  if (error) throw error;
}

/** The shortage behind a load that failed. Node 24 calls a package.json that it cannot open invalid. */
export function shortageBehind(error: unknown): Error | undefined {
  return isOutOfDescriptors(error) ? error : shortage(process.execPath);
}
