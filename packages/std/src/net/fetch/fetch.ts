// Node's own `fetch` does everything but connect: it hands each request, the first and every
// redirect, to our dispatcher, which asks the capability. Any other `fetch` may never call a
// dispatcher, so each request is decided before it is handed over: see `foreign/`.
import { CapError, type Cap } from "@capward/core";
import type * as Undici from "undici";
import { checkCap } from "../../gated.js";
import { snapshot, type Options } from "../../options.js";
import { isError } from "../../realm.js";
import { ambientFetch, ambientUndici, isNodesFetch } from "../ambient.js";
import { allowBypass } from "../bypass.js";
import { hasBudget, refundShortage, startNetUse } from "../refund.js";
import { destinationOf, dispatcherFor, type FetchCall } from "./dispatcher.js";
import { fetchHopByHop } from "./foreign/hops.js";
import { onUnsent } from "./handler.js";
import { PendingFetch } from "./pending.js";
import { isRequest, keepReferrer, refuseRedirect, takeOverRedirects } from "./request.js";

type Input = string | URL | Request;

/** Options of Node's, Deno's, Bun's and node-fetch's `fetch` that choose where to connect. */
const BYPASSES = ["dispatcher", "agent", "client", "lookup", "proxy", "socketPath", "unix"];

let undici: typeof Undici | undefined;

function fetchByNode(
  call: FetchCall,
  library: typeof Undici,
  given: Request | undefined,
  options: Options,
): Promise<Response> {
  const refusesRedirects = call.pending && takeOverRedirects(given, options);
  let hops = 0;
  options["dispatcher"] = dispatcherFor(call, library, (origin, handler) => {
    const isFirst = hops++ === 0;
    // A dispatcher of the caller's own could report anything.
    if (isFirst && !call.bypasses && hasBudget(call.use))
      onUnsent(handler, (error) => refundShortage(call.use, error));
    return destinationOf(call, origin, isFirst);
  });
  const response = ambientFetch(given ?? call.written, options);
  return refusesRedirects ? response.then(refuseRedirect) : response;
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
  const given = isRequest(input) ? input : undefined;
  const written = String(given ? given.url : (input as string | URL));
  const use = startNetUse(cap);
  use.require("net.connect", written);
  const options = init === undefined || init === null ? {} : snapshot(init);
  const bypasses = init ? allowBypass(use, "net.connect", options, BYPASSES, written) : false;
  const library = (undici ??= await ambientUndici());
  const own = (options["dispatcher"] ?? undefined) as Undici.Dispatcher | undefined;

  if (given) keepReferrer(given, options);
  const { signal = given?.signal } = options as RequestInit;
  const pending = use.canEnd ? new PendingFetch(use, given, options) : undefined;
  const call: FetchCall = { cap, use, written, bypasses, own, signal, pending };
  let response: Response | undefined;
  try {
    response = await (library && isNodesFetch()
      ? fetchByNode(call, library, given, options)
      : fetchHopByHop(call, library, given, options));
    // An ending that came just now may have left the body looking empty and whole.
    pending?.throwIfEnded();
    return response;
  } catch (error) {
    const cause = isError(error) && error.name === "TypeError" ? error.cause : undefined;
    throw call.refusal ?? (cause instanceof CapError ? cause : error);
  } finally {
    pending?.release(response);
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
