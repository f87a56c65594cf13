// Sends one request and follows no redirect. Only a request that has been allowed and charged, by
// its URL alone, goes to the global `fetch`. Any other needs a connection of our own.
import { CapError } from "@capward/core";
import type * as Undici from "undici";
import type { Options } from "../../../options.js";
import { hasTag } from "../../../realm.js";
import { ambientFetch } from "../../ambient.js";
import type { Destination } from "../../destination.js";
import { proxiedDestinationOf } from "../../proxy/proxied-destination.js";
import { netMembersOf } from "../../proxy/scope.js";
import { destinationOf, dispatcherFor, type FetchCall } from "../dispatcher.js";
import { discard, rebuild } from "./response.js";

export type Send = (options: Options, asRequest: boolean) => Promise<Response>;

const FOLLOWS = "the global fetch follows redirects when it is told not to";

/** Whether the global `fetch` has been seen to do that. It then gets nothing under a scope. */
let followsRedirects = false;

function unsupported({ target }: Destination, why: string): CapError {
  const message = `net.connect on "${target}" is refused: ${why}.`;
  return new CapError("ERR_CAP_UNSUPPORTED", message, { permission: "net.connect", target });
}

/** Allows the request if that needs no say in how it connects. If not, gives the reason. */
function allowAhead({ cap, bypasses }: FetchCall, destination: Destination): string | undefined {
  const proxied = bypasses ? undefined : proxiedDestinationOf(cap, destination);
  if (proxied?.isAdmitted) return "this runtime's fetch cannot be held to a proxy";
  if (!bypasses && !destination.isAdmitted) destination.refuse();
  if (!bypasses && followsRedirects && !destination.isUnscoped) return FOLLOWS;
  const members = netMembersOf(cap).map(({ member }) => member);
  if (destination.allowAhead(bypasses ? undefined : members)) return undefined;
  return "its scope must judge the address that the name leads to, and this runtime's fetch looks names up by itself. Name the host with hosts(), or use Node";
}

function byGlobalFetch(
  call: FetchCall,
  library: typeof Undici | undefined,
  decided: string,
  href: string,
  destination: Destination,
): Send {
  return async (given, asRequest) => {
    // A wrapper of Node's `fetch` passes this on, and so keeps the connections that close with the
    // capability. Nothing rests on that.
    let dispatched = 0;
    const find = (origin: string): Destination =>
      dispatched++ === 0 && origin === decided ? destination : destinationOf(call, origin, false);
    const dispatcher = library && { dispatcher: dispatcherFor(call, library, find) };
    const options = { ...given, ...dispatcher, redirect: "manual" as const };
    const { body: _body, headers: _headers, ...rest } = options as RequestInit;
    const response = await (asRequest
      ? ambientFetch(new Request(href, options as RequestInit), rest)
      : ambientFetch(href, options as RequestInit));
    if (!response.redirected || dispatched > 1 || destination.isUnscoped) return response;
    followsRedirects = true;
    discard(response);
    throw unsupported(destination, `${FOLLOWS}, so no one judged where this one led`);
  };
}

function byOwnFetch(call: FetchCall, library: typeof Undici, href: string, to: Destination): Send {
  return async (options) => {
    let { body } = options;
    const headers = new Headers((options as RequestInit).headers);
    if (!headers.has("user-agent")) headers.set("user-agent", "node");
    // undici takes only a `FormData` of its own.
    if (hasTag(body, "[object FormData]")) {
      const encoded = new Response(body as FormData);
      if (!headers.has("content-type"))
        headers.set("content-type", encoded.headers.get("content-type") ?? "");
      body = await encoded.arrayBuffer();
    }
    const dispatcher = dispatcherFor(call, library, () => to);
    const init = { ...options, body, headers: [...headers], dispatcher, redirect: "manual" };
    const response = (await library.fetch(href, init as Undici.RequestInit)) as Response;
    return rebuild(response, response.body);
  };
}

/** Decides how a request to `url` is sent, or refuses it. */
export function senderFor(
  call: FetchCall,
  library: typeof Undici | undefined,
  url: URL,
  isFirst: boolean,
): Send {
  const destination = destinationOf(call, url.origin, isFirst);
  const obstacle = allowAhead(call, destination);
  // Another parser could read another host out of anything but the standard's own spelling.
  const href = isFirst && `${call.written}/` === url.href ? call.written : url.href;
  if (obstacle === undefined) return byGlobalFetch(call, library, url.origin, href, destination);
  if (library) return byOwnFetch(call, library, href, destination);
  throw unsupported(destination, obstacle);
}
