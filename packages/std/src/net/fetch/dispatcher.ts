// What an undici `fetch` hands each request to. It asks the capability, and picks the connection.
import { allows, CapError, type Cap, type Use } from "@capward/core";
import type * as Undici from "undici";
import { Destination } from "../destination.js";
import { proxiedDestinationOf } from "../proxy/proxied-destination.js";
import { fail, type Handler } from "./handler.js";
import type { PendingFetch } from "./pending.js";
import { mendContentLength } from "./request.js";
import { withPool, type OriginPool } from "./pools.js";
import { direct, tunnelled } from "./transports.js";

/** One call of `fetch`. */
export interface FetchCall {
  readonly cap: Cap<"net.connect">;
  readonly use: Use;
  /** The URL as the caller wrote it. */
  readonly written: string;
  /** The caller chose where to connect, which a capability with no scope has allowed. */
  readonly bypasses: boolean;
  readonly own: Undici.Dispatcher | undefined;
  /** The caller's own. */
  readonly signal: AbortSignal | null | undefined;
  readonly pending: PendingFetch | undefined;
  /** Kept here, since undici turns an error of another realm into text. */
  refusal?: CapError;
}

let latest = { given: "", origin: "", hostname: "", port: 0 };

/** Most requests go where the one before went. */
function parseOrigin(given: string): typeof latest {
  if (latest.given === given) return latest;
  const { origin, hostname, port, protocol } = new URL(given);
  return (latest = {
    given,
    origin,
    hostname,
    port: Number(port || (protocol === "https:" ? 443 : 80)),
  });
}

/** A refusal names the caller's URL for the first request, and only the origin for a redirect. */
export function destinationOf(call: FetchCall, origin: string, isFirst: boolean): Destination {
  const { hostname, port } = parseOrigin(origin);
  return new Destination(call.use, "net.connect", hostname, port, isFirst ? call.written : origin);
}

/** `find` gives the destination of each request, from its origin. */
export function dispatcherFor(
  call: FetchCall,
  library: typeof Undici,
  find: (origin: string, handler: Handler) => Destination,
): Undici.Dispatcher {
  const { cap, use, bypasses, own, signal, pending } = call;
  const refuse = (handler: Handler, error: unknown): void => {
    if (error instanceof CapError) call.refusal = error;
    fail(handler, error);
  };
  const dispatch = (request: Undici.Dispatcher.DispatchOptions, handler: Handler): boolean => {
    const board = pending?.track(handler);
    mendContentLength(request);
    try {
      const { origin } = parseOrigin(String(request.origin));
      const destination = find(origin, handler);
      const proxied = bypasses ? undefined : proxiedDestinationOf(cap, destination);
      if (!proxied && (bypasses || allows(cap, "net.connect"))) {
        destination.allowUnscoped();
        (own ?? library.getGlobalDispatcher()).dispatch(request, handler);
        return true;
      }
      const send = (pool: OriginPool): void => {
        const connection = pool.take(use);
        board?.(connection);
        if (signal) connection.closeIfAbortedEarly(signal);
        connection.send(request, handler);
      };
      const waiting = proxied
        ? withPool(cap, use, tunnelled(library, origin, proxied), send)
        : withPool(cap, use, direct(library, origin, destination), send);
      waiting?.catch((error: unknown) => refuse(handler, error));
    } catch (error) {
      refuse(handler, error);
    }
    return true;
  };
  return { dispatch } as unknown as Undici.Dispatcher;
}
