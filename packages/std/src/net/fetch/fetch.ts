// The platform's own `fetch` does everything but connect. It hands each request, the first and
// every redirect, to a dispatcher, and that is where the capability is asked.
import { allows, CapError, startUse, type Cap } from "@capward/core";
import type * as Undici from "undici";
import { checkCap } from "../../gated.js";
import { snapshot } from "../../options.js";
import { ambientFetch, ambientUndici } from "../ambient.js";
import { allowBypass } from "../bypass.js";
import { Destination } from "../destination.js";
import { passageOf } from "../proxy/passage.js";
import { Flight } from "./flight.js";
import { fail, type Handler } from "./handler.js";
import { keepReferrer, mendContentLength, refuseRedirect, takeOverRedirects } from "./request.js";
import { withRoute, type Route } from "./routes.js";
import { direct, tunnelled } from "./ways.js";

type Input = string | URL | Request;

/** Options of Node's, Deno's, Bun's and node-fetch's `fetch` that choose where to connect. */
const BYPASSES = ["dispatcher", "agent", "client", "lookup", "proxy", "socketPath", "unix"];

let undici: typeof Undici | undefined;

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
  const library = (undici ??= await ambientUndici());
  const own = (options["dispatcher"] ?? undefined) as Undici.Dispatcher | undefined;

  const given = isRequest ? input : undefined;
  if (given) keepReferrer(given, options);
  const flight = use.canEnd ? new Flight(use, given, options) : undefined;
  const refusesRedirects = flight && takeOverRedirects(given, options);

  let hops = 0;
  const dispatch = (request: Undici.Dispatcher.DispatchOptions, handler: Handler): boolean => {
    const board = flight?.track(handler);
    mendContentLength(request);
    try {
      const { origin, hostname, port } = parseOrigin(String(request.origin));
      const shown = hops++ === 0 ? written : origin;
      const destination = new Destination(use, "net.connect", hostname, port, shown);
      const passage = bypasses ? undefined : passageOf(cap, destination);
      if (!passage && (bypasses || allows(cap, "net.connect"))) {
        destination.allowUnscoped();
        (own ?? library.getGlobalDispatcher()).dispatch(request, handler);
        return true;
      }
      const send = (route: Route): void => {
        const connection = route.take(use);
        board?.(connection);
        connection.send(request, handler);
      };
      const pending = passage
        ? withRoute(cap, use, tunnelled(library, origin, passage), send)
        : withRoute(cap, use, direct(library, origin, destination), send);
      pending?.catch((error: unknown) => fail(handler, error));
    } catch (error) {
      fail(handler, error);
    }
    return true;
  };

  try {
    options["dispatcher"] = { dispatch };
    const response = await ambientFetch(given ?? written, options);
    // An ending that came just now may have left the body looking empty and whole.
    flight?.throwIfEnded();
    return refusesRedirects ? refuseRedirect(response) : response;
  } catch (error) {
    const cause = error instanceof TypeError ? error.cause : undefined;
    throw cause instanceof CapError ? cause : error;
  } finally {
    flight?.release();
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
