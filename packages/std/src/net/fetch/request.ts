// Where passing a signal and a dispatcher would change what the platform's `fetch` does.
import type * as Undici from "undici";
import type { Options } from "../../options.js";
import { hasTag } from "../../realm.js";

/** The options that `fetch` knows. */
const MEMBERS = `body cache credentials dispatcher duplex headers integrity keepalive method mode
  priority redirect referrer referrerPolicy signal window`.split(/\s+/);
const REDIRECTS = new Set([301, 302, 303, 307, 308]);

/** By its tag, since it may come from another realm or library. */
export function isRequest(input: unknown): input is Request {
  return hasTag(input, "[object Request]");
}

export function isRedirect({ status }: Response): boolean {
  return REDIRECTS.has(status);
}

export function isStream(body: unknown): boolean {
  return typeof body === "object" && body !== null && Symbol.asyncIterator in body;
}

/** As Node's `fetch` fails. */
export function networkError(cause: string): TypeError {
  return new TypeError("fetch failed", { cause: new Error(cause) });
}

/** Any option resets a `Request`'s referrer. The caller's should, and ours should not. */
export function keepReferrer(input: Request, options: Options): void {
  if (MEMBERS.some((name) => options[name] !== undefined)) return;
  options["referrer"] = input.referrer;
  options["referrerPolicy"] = input.referrerPolicy;
}

/** Node 20 joins the length that it finds to the caller's, as "5, 5", and then reads the first. */
export function mendContentLength({ method, headers }: Undici.Dispatcher.DispatchOptions): void {
  if (method === "GET") return;
  const fields = headers as Options;
  for (const name in fields) {
    const value = fields[name];
    if (typeof value === "string" && name.toLowerCase() === "content-length")
      fields[name] = value.split(",", 1)[0];
  }
}

function mayStream(input: Request | undefined, { body }: Options): boolean {
  return body === undefined || body === null ? Boolean(input?.body) : isStream(body);
}

/**
 * With `redirect: "error"`, Node lets the garbage collector cut the link from a signal to the
 * response's body. So this asks for "manual", and gives true if `refuseRedirect` must follow.
 * An upload that may be a stream is left alone, since any other mode keeps all of it in memory.
 */
export function takeOverRedirects(input: Request | undefined, options: Options): boolean {
  const { redirect = input?.redirect } = options;
  if (redirect !== "error" || mayStream(input, options)) return false;
  options["redirect"] = "manual";
  return true;
}

export function refuseRedirect(response: Response): Response {
  if (!isRedirect(response)) return response;
  response.body?.cancel().catch(() => undefined);
  throw networkError("unexpected redirect");
}
