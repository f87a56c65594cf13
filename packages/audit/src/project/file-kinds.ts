// Which files hold code: by their names, and failing that by their first bytes.
import { closeSync, constants, openSync, readSync, statSync } from "node:fs";

export const SCRIPT: RegExp = /\.([cm]?[jt]s|[jt]sx)$/;
export const COMPONENT: RegExp = /\.(vue|svelte|astro)$/;
/** Endings that are common among imports and never JavaScript. */
const DATA =
  /\.(json[5c]?|map|node|wasm|p?css|s[ac]ss|less|styl|svg|png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|html|txt|mdx?|ya?ml|toml|flow)$/;
const RUNNER =
  /(^|[\s/="'])(node(js)?[\d.]*|bun|deno|tsx|zx|esno|jiti|(ts|babel|vite|swc)-node[\w-]*)(["'\s@]|$)/;

/** Whether a text's first line asks for something that runs JavaScript or TypeScript. */
export function hasScriptShebang(text: string): boolean {
  return RUNNER.test(/^#!([^#\r\n]*)/.exec(text.slice(0, 256))?.[1] ?? "");
}

/** Nothing, unless it is a regular file: merely opening a FIFO or a device can have an effect. */
function headOf(path: string): string | undefined {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const bytes = Buffer.allocUnsafe(256);
    return bytes.toString("latin1", 0, readSync(descriptor, bytes, 0, bytes.length, 0));
  } finally {
    closeSync(descriptor);
  }
}

/** Whether a file is a script that is started by its shebang. Throws if it cannot be read. */
export function isProgram(path: string): boolean {
  return hasScriptShebang(headOf(path) ?? "");
}

/** Whether a file that is loaded may be code. Node's `require` runs any ending that it does not know. */
export function loadsAsCode(path: string): boolean {
  if (SCRIPT.test(path) || COMPONENT.test(path)) return true;
  if (DATA.test(path)) return false;
  try {
    const head = headOf(path);
    if (head === undefined) return false;
    if (head.startsWith("#!")) return hasScriptShebang(head);
    // A NUL shows a binary, unless a comment could be holding it.
    return !head.includes("\0") || /^\s*\/[/*]/.test(head);
  } catch {
    // The attempt to analyse it reports the reason.
    return true;
  }
}
