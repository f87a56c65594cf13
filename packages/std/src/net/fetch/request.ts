// Where passing a signal and a dispatcher would change what the platform's `fetch` does.
import type * as Undici from "undici";
import type { Options } from "../../options.js";

/** The options that `fetch` knows. */
const MEMBERS = `body cache credentials dispatcher duplex headers integrity keepalive method mode
  priority redirect referrer referrerPolicy signal window`.split(/\s+/);
const REDIRECTS = new Set([301, 302, 303, 307, 308]);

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
  if (body === undefined || body === null) return Boolean(input?.body);
  return typeof body === "object" && Symbol.asyncIterator in body;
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
  if (!REDIRECTS.has(response.status)) return response;
  response.body?.cancel().catch(() => undefined);
  throw new TypeError("fetch failed", { cause: new Error("unexpected redirect") });
}
