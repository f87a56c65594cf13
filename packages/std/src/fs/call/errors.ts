import { getSystemErrorMap } from "node:util";

export type SystemError = NodeJS.ErrnoException & { dest?: string };

export function isSystemError(error: unknown): error is SystemError {
  return error instanceof Error && typeof (error as SystemError).syscall === "string";
}

export function codeOf(error: unknown): string | undefined {
  return isSystemError(error) ? error.code : undefined;
}

/** The error that Node gives when `syscall` fails with `code` on the caller's own paths. */
export function systemError(
  code: string,
  syscall: string,
  path: string,
  dest?: string,
): SystemError {
  const known = [...getSystemErrorMap()].find(([, [name]]) => name === code);
  const paths = dest === undefined ? `'${path}'` : `'${path}' -> '${dest}'`;
  const error = new Error(`${code}: ${known?.[1][1] ?? "unknown error"}, ${syscall} ${paths}`);
  return Object.assign(
    error,
    { errno: known?.[0], code, syscall, path },
    dest === undefined ? {} : { dest },
  );
}

/** Restates an error about a descriptor's or a resolved path in the caller's terms. */
export function restated(error: unknown, syscall: string, path: string, dest?: string): unknown {
  if (!isSystemError(error) || error.path === undefined || !error.code?.match(/^E[A-Z0-9]+$/))
    return error;
  return systemError(error.code, syscall, path, dest);
}
