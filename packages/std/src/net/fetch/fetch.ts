// The platform's own `fetch` does everything but connect. It hands each request, the first and
// every redirect, to a dispatcher, and that is where the capability is asked.
import { allows, CapError, startUse, type Cap } from "@capward/core";
import type * as Undici from "undici";
import { checkCap } from "../../gated.js";
import { snapshot } from "../../options.js";
import { allowBypass, Destination } from "../destination.js";
import { withPool } from "./routes.js";

type Handler = Record<string, ((...args: unknown[]) => unknown) | undefined>;
type Input = string | URL | Request;

/** Options of Node's, Deno's, Bun's and node-fetch's `fetch` that choose where to connect. */
const BYPASSES = ["dispatcher", "agent", "client", "lookup", "proxy", "socketPath", "unix"];
/** The last call that a handler gets, in undici's older and newer interface. */
const OLDER_ENDINGS = ["onComplete", "onError"];
const ENDINGS = ["onResponseEnd", "onResponseError"];

// Captured, so that `globalThis.fetch = confinedFetch(cap)` does not call itself.
const platformFetch = globalThis.fetch;
let undici: typeof Undici | undefined;

function loadUndici(): Promise<typeof Undici> {
  // Whichever loads first, this or Node's own copy, carries every plain `fetch` of the process.
  Reflect.get(globalThis, "Response");
  return import("undici");
}

/** `fetch` makes a handler for each request, so it is changed in place: deriving from it is slow. */
function reportEnd(handler: Handler, ended: () => void): void {
  let isOver = false;
  for (const name of "onError" in handler ? OLDER_ENDINGS : ENDINGS) {
    const original = handler[name];
    handler[name] = function (this: Handler, first, second) {
      if (!isOver) ended();
      isOver = true;
      return original?.call(this, first, second);
    };
  }
}

let latest = { given: "", origin: "", hostname: "", port: 0 };

/** Most requests go where the one before went. */
function parseOrigin(given: string): typeof latest {
  if (latest.given === given) return latest;
  const url = new URL(given);
  // A final dot makes no other host, and so no other pool.
  url.hostname = url.hostname.replace(/\.$/, "");
  const { origin, hostname, port, protocol } = url;
  return (latest = {
    given,
    origin,
    hostname,
    port: Number(port || (protocol === "https:" ? 443 : 80)),
  });
}

/**
 * The standard `fetch`. Each redirect is judged before it is followed, and the whole chain is one use.
 *
 * @example
 * const response = await net.fetch(cap, "https://api.example.com/reports");
 */
export async function fetch(
  cap: Cap<"net.connect">,
  input: Input,
  init?: RequestInit,
): Promise<Response> {
  const isRequest = typeof input === "object" && input instanceof Request;
  const written = isRequest ? input.url : String(input);
  const use = startUse(cap);
  use.require("net.connect", written);
  const options = init === undefined || init === null ? {} : snapshot(init);
  const bypasses = init ? allowBypass(use, "net.connect", options, BYPASSES, written) : false;
  const library = (undici ??= await loadUndici());
  const own = (options["dispatcher"] ?? undefined) as Undici.Dispatcher | undefined;

  // The call and each request in flight keep the subscription to the capability's end.
  let busy = 1;
  let stop: (() => void) | undefined;
  const release = (): void => {
    if (--busy === 0) stop?.();
  };
  const { canEnd } = use;
  if (canEnd) {
    const ending = new AbortController();
    const given = (
      options["signal"] === undefined && isRequest ? input.signal : options["signal"]
    ) as AbortSignal | null | undefined;
    options["signal"] = given ? AbortSignal.any([given, ending.signal]) : ending.signal;
    const unsubscribe = use.onEnd((error) => ending.abort(error));
    // `AbortSignal.any` holds its sources weakly, so this holds the caller's until the end.
    stop = given ? Object.assign(unsubscribe, { given, input }) : unsubscribe;
  }

  let hops = 0;
  const dispatch = (request: Undici.Dispatcher.DispatchOptions, handler: Handler): boolean => {
    if (canEnd) reportEnd(handler, release);
    busy++;
    const fail = (error: unknown): void => {
      if (handler["onError"]) handler["onError"](error);
      else handler["onResponseError"]?.(undefined, error);
    };
    const send = (to: Undici.Dispatcher): void => void to.dispatch(request, handler);
    try {
      const { origin, hostname, port } = parseOrigin(String(request.origin));
      const destination = new Destination(
        use,
        "net.connect",
        hostname,
        port,
        hops++ === 0 ? written : origin,
      );
      if (bypasses || allows(cap, "net.connect")) {
        destination.allowUnscoped();
        send(own ?? library.getGlobalDispatcher());
      } else withPool(library, cap, use, origin, destination, send)?.catch(fail);
    } catch (error) {
      fail(error);
    }
    return true;
  };

  try {
    options["dispatcher"] = { dispatch };
    return await platformFetch(isRequest ? input : written, options);
  } catch (error) {
    const cause = error instanceof TypeError ? error.cause : undefined;
    throw cause instanceof CapError ? cause : error;
  } finally {
    release();
  }
}

/**
 * A standard `fetch` that does only what `cap` allows, for libraries that accept one.
 *
 * @example
 * const api = ky.create({ fetch: confinedFetch(cap) });
 */
export function confinedFetch(cap: Cap<"net.connect">): typeof globalThis.fetch {
  checkCap(cap);
  return (input, init) => fetch(cap, input, init);
}
