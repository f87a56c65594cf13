// koffi calls the C library. It is native code, so it is optional and never part of a bundle.
import { ambientRequire } from "#libraries";
import { checkSpare } from "./ambient-shortage.js";

type Native = (...args: unknown[]) => number;

export interface Koffi {
  load(library: null): {
    func(prototype: string): Native;
    func(name: string, result: string, parameters: string[]): Native;
  };
  address(buffer: Buffer): bigint;
  errno(): number;
  readonly node: {
    poll(fd: number, events: object, callback: () => void): { close(): void };
  };
}

/** The sandbox's launcher calls the addon directly, and that is no stable interface. */
const VERSION = "3.3.4";
const ADVICE = `Run "npm install --save-exact koffi@${VERSION}". A bundle cannot hold native code, so keep koffi external: install it in a node_modules beside the bundle`;

export function loadKoffi(): Koffi {
  checkSpare();
  const load = ambientRequire();
  let entry: string;
  try {
    entry = load.resolve("koffi");
  } catch (cause) {
    throw new Error(`it is not installed. ${ADVICE}`, { cause });
  }
  // Node's loader follows no symlink if the last `stat` was of a pipe or a socket. Under pnpm, koffi
  // would then look for its addon in the wrong place.
  const real = process.getBuiltinModule("node:fs").realpathSync.native(entry);
  const koffi = load(real) as Koffi & { readonly version: string };
  if (koffi.version !== VERSION) throw new Error(`version ${koffi.version} was found. ${ADVICE}`);
  return koffi;
}
