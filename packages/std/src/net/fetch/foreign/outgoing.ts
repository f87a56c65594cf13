// One request as plain options, and what a redirect makes of it, by the Fetch standard. The caller's
// own `Request` is never handed on: it can hide an agent, a client or another URL than it shows.
import type { Options } from "../../../options.js";
import { isStream, networkError } from "../request.js";

const COPIED = `cache credentials headers integrity keepalive method mode redirect referrer
  referrerPolicy signal`.split(/\s+/);
const BODY_HEADERS = ["encoding", "language", "length", "location", "type"].map(
  (name) => `content-${name}`,
);
const ORIGIN_HEADERS = ["authorization", "cookie", "host", "proxy-authorization"];

/** The options, with a `Request`'s own as their defaults. Its body is left for `bodyOf`. */
export function mergeOptions(request: Request | undefined, options: Options): Options {
  const merged = { ...options };
  if (!request) return merged;
  for (const name of COPIED)
    if (merged[name] === undefined) merged[name] = request[name as keyof Request];
  return merged;
}

/** A body that was given whole is sent whole again, so that it has a length and can be repeated. */
export async function bodyOf(request: Request): Promise<Options> {
  let whole: Request;
  try {
    // The standard shows the difference in one way only: this mode refuses a stream.
    whole = new Request(request, { method: "POST", mode: "no-cors" });
  } catch {
    return { body: request.body, duplex: "half" };
  }
  return { body: await whole.arrayBuffer() };
}

export function locationOf(response: Response, from: URL): URL | undefined {
  const location = response.headers.get("location");
  if (location === null) return undefined;
  // A header's bytes arrive as Latin-1, and servers write UTF-8.
  const text = /[^\0-\xff]/.test(location) ? location : Buffer.from(location, "latin1").toString();
  if (!URL.canParse(text, from.href)) throw networkError("Invalid URL");
  const url = new URL(text, from);
  if (!/^https?:$/.test(url.protocol)) throw networkError("URL scheme must be a HTTP(S) scheme");
  if (url.username || url.password) throw networkError("a redirect cannot hold credentials");
  return url;
}

export function afterRedirect(options: Options, status: number, isSameOrigin: boolean): Options {
  if (status !== 303 && isStream(options["body"]))
    throw networkError("a body that is a stream cannot be sent again");
  const { method = "GET", headers: given } = options as RequestInit;
  const headers = new Headers(given);
  const dropsBody =
    status === 303 ? !/^(GET|HEAD)$/i.test(method) : status < 303 && /^POST$/i.test(method);
  for (const name of dropsBody ? BODY_HEADERS : []) headers.delete(name);
  for (const name of isSameOrigin ? [] : ORIGIN_HEADERS) headers.delete(name);
  return { ...options, headers, ...(dropsBody && { method: "GET", body: undefined }) };
}
