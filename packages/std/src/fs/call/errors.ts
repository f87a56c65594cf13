import { getSystemErrorMap } from "node:util";
import { isError } from "../../realm.js";

export type SystemError = NodeJS.ErrnoException & { dest?: string };

export function isSystemError(error: unknown): error is SystemError {
  return isError(error) && typeof (error as SystemError).syscall === "string";
}

export function codeOf(error: unknown): string | undefined {
  return isSystemError(error) ? error.code : undefined;
}

let known: Map<string, { errno: number; text: string }> | undefined;

/** The error that Node gives when `syscall` fails with `code` on the caller's own paths. */
export function systemError(
  code: string,
  syscall: string,
  path?: string,
  dest?: string,
): SystemError {
  known ??= new Map(
    [...getSystemErrorMap()].map(([errno, [name, text]]) => [name, { errno, text }]),
  );
  const { errno, text = "unknown error" } = known.get(code) ?? {};
  const paths =
    (path === undefined ? "" : ` '${path}'`) + (dest === undefined ? "" : ` -> '${dest}'`);
  const error = new Error(`${code}: ${text}, ${syscall}${paths}`);
  return Object.assign(
    error,
    { errno, code, syscall },
    path !== undefined && { path },
    dest !== undefined && { dest },
    syscall === "watch" && { filename: path },
  );
}

/** Restates an error about a descriptor's or a resolved path in the caller's terms. */
export function restated(error: unknown, path: string, dest?: string, syscall?: string): unknown {
  if (!isSystemError(error) || error.path === undefined) return error;
  return systemError(error.code ?? "UNKNOWN", syscall ?? error.syscall ?? "", path, dest);
}

/** One of Node's own `ERR_FS_…` errors. */
export function fsError(code: string, message: string, syscall: string, path: string): SystemError {
  return Object.assign(new Error(`${message}: ${syscall} '${path}'`), {
    name: "SystemError",
    code,
    syscall,
    path,
  });
}
