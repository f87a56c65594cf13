// The raw network. Nothing here judges anything: a caller asks its capability first. Each module
// is loaded at first use, so that a program which only reads files pays for none of them.
import type * as Dgram from "node:dgram";
import type * as Dns from "node:dns";
import type * as Http from "node:http";
import type * as Net from "node:net";
import type * as Undici from "undici";
import { ambientRequire } from "#libraries";
import { checkSpare, shortage, shortageBehind } from "../libraries/ambient-shortage.js";
import type { Options } from "../options.js";
import { IS_BUN, IS_DENO } from "../runtime.js";

/** Captured, so that `globalThis.fetch = confinedFetch(cap)` does not call itself. */
export const ambientFetch = globalThis.fetch;

let isOwn: boolean | undefined;

/**
 * Whether that is the function that Node itself defined, which is bound to use a dispatcher. One
 * that is not recognised is only slower.
 */
export function isNodesFetch(): boolean {
  return (isOwn ??=
    typeof ambientFetch === "function" &&
    Function.prototype.toString
      .call(ambientFetch)
      .includes("require('internal/deps/undici/undici')"));
}

/** `undefined` in Bun, whose stand-in for undici ignores dispatchers, and in Deno. */
export async function ambientUndici(): Promise<typeof Undici | undefined> {
  if (IS_BUN || IS_DENO) return undefined;
  // Whichever loads first, this or Node's own copy, carries every plain `fetch` of the process.
  Reflect.get(globalThis, "Response");
  checkSpare();
  try {
    return (await import("#undici")).default as unknown as typeof Undici;
  } catch (error) {
    const lack = shortageBehind(error);
    if (!lack) throw error;
    // Descriptors ran out meanwhile. `import` would repeat that failure for good.
    try {
      return ambientRequire()("#undici") as typeof Undici;
    } catch {
      throw lack;
    }
  }
}

export function ambientLookup(
  host: string,
  options: Dns.LookupOptions,
  done: (error: Error | null, all: Dns.LookupAddress[]) => void,
): void {
  // A resolver that cannot open its files may say that the name does not exist.
  process
    .getBuiltinModule("node:dns")
    .lookup(host, { ...options, all: true }, (error, all) =>
      done(error && (shortage() ?? error), all),
    );
}

export function ambientConnect(module: "node:net" | "node:tls", options: Options): Net.Socket {
  const { connect } = process.getBuiltinModule(module) as {
    connect: (options: Options) => Net.Socket;
  };
  return connect(options);
}

export function ambientServer(args: []): Net.Server {
  return process.getBuiltinModule("node:net").createServer(...args);
}

export function ambientHttpServer(args: []): Http.Server {
  return process.getBuiltinModule("node:http").createServer(...args);
}

export function ambientUdpSocket(options: Options, listener: unknown): Dgram.Socket {
  return process
    .getBuiltinModule("node:dgram")
    .createSocket(options as unknown as Dgram.SocketOptions, listener as never);
}

export function isSocket(value: unknown): value is Net.Socket {
  return value instanceof process.getBuiltinModule("node:net").Socket;
}
