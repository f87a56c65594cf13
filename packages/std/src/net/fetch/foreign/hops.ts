// A call under a `fetch` that is not Node's own: Bun's, Deno's, a framework's or a test's. It may
// ignore a dispatcher or answer from a cache, so it is given one decided request at a time.
import type * as Undici from "undici";
import type { Options } from "../../../options.js";
import { ambientFetch } from "../../ambient.js";
import type { FetchCall } from "../dispatcher.js";
import { isRedirect, networkError } from "../request.js";
import { afterRedirect, bodyOf, locationOf, mergeOptions } from "./outgoing.js";
import { cutAtEnding, discard, withFacts, type Facts } from "./response.js";
import { senderFor } from "./send.js";

const MAX_REDIRECTS = 20;

/** For what is no web address. Bun and Deno would read a `file:` URL, and Bun an `s3:` one. */
function fetchLocally({ written, use }: FetchCall, options: Options): Promise<Response> {
  if (URL.canParse(written)) {
    const { protocol, href } = new URL(written);
    if (protocol !== "data:" && protocol !== "blob:") throw networkError("unknown scheme");
    return ambientFetch(href, options);
  }
  // A test's mock may know a path such as "/api". No scope can tell where that leads.
  const access = { permission: "net.connect", target: written, unscoped: true } as const;
  if (!/^\/(?![/\\])/.test(written) || !use.allows(access)) {
    const cause = Object.assign(new TypeError("Invalid URL"), { code: "ERR_INVALID_URL" });
    throw new TypeError(`Failed to parse URL from ${written}`, { cause });
  }
  use.authorize(access);
  return ambientFetch(written, options);
}

export async function fetchHopByHop(
  call: FetchCall,
  library: typeof Undici | undefined,
  given: Request | undefined,
  init: Options,
): Promise<Response> {
  const { use, written, pending } = call;
  let options = mergeOptions(given, init);
  const { redirect = "follow", signal } = options as RequestInit;
  if (!["follow", "manual", "error"].includes(redirect))
    throw new TypeError(`The redirect option must be "follow", "manual" or "error".`);
  let url = URL.canParse(written) ? new URL(written) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) return fetchLocally(call, options);

  let facts: Facts | undefined;
  for (let hops = 0; ; hops++) {
    signal?.throwIfAborted();
    const send = senderFor(call, library, url, hops === 0);
    if (hops === 0 && given && (options["body"] ?? null) === null && given.body)
      options = { ...options, ...(await bodyOf(given)) };
    signal?.throwIfAborted();
    const response = await untilAborted(send(options, given !== undefined), signal);

    const redirects = redirect !== "manual" && isRedirect(response);
    let next: URL | undefined;
    try {
      if (redirects && redirect === "error") throw networkError("unexpected redirect");
      next = redirects ? locationOf(response, url) : undefined;
      if (next && hops === MAX_REDIRECTS) throw networkError("redirect count exceeded");
    } catch (error) {
      discard(response);
      throw error;
    }
    if (!next) {
      const last = pending ? cutAtEnding(use, response, pending.hold()) : response;
      return facts ? withFacts(last, facts) : last;
    }
    discard(response);
    const isSameOrigin = next.origin === url.origin;
    options = afterRedirect(options, response.status, isSameOrigin);
    facts = { ...facts, redirected: true, ...(isSameOrigin ? {} : { type: "cors" }) };
    url = next;
  }
}

/** The call fails at once, whether or not the `fetch` heeds the signal. */
function untilAborted(answer: Promise<Response>, signal?: AbortSignal | null): Promise<Response> {
  if (!signal) return answer;
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      reject(signal.reason as Error);
      answer.then(discard).catch(() => undefined);
    };
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort, { once: true });
    answer.finally(() => signal.removeEventListener("abort", abort)).then(resolve, reject);
  });
}
