import { CapError } from "@capward/core";
import { parseHost, targetOf } from "../hosts/host.js";

export interface Proxy {
  readonly isSecure: boolean;
  /** The name or address to look up. */
  readonly host: string;
  readonly port: number;
  /** The `host:port` that scopes judge. It is all that may be shown. */
  readonly target: string;
  /** The value of `Proxy-Authorization`. */
  readonly authorization: string | undefined;
}

/** Never quotes the URL: in a malformed one, a password could be anywhere. */
function malformed(fault: string): CapError {
  const message = `The proxy must be a URL such as "http://user:password@proxy.example.com:3128"; this one ${fault}.`;
  return new CapError("ERR_CAP_ARGUMENT", message);
}

function basic({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  try {
    return `Basic ${Buffer.from(decodeURIComponent(`${username}:${password}`)).toString("base64")}`;
  } catch {
    throw malformed('has a stray "%" in its user name or password (write it as %25)');
  }
}

export function parseProxy(text: unknown): Proxy {
  if (typeof text !== "string") throw malformed("is neither a string nor a URL");
  if (!URL.canParse(text)) throw malformed("cannot be parsed");
  const url = new URL(text);
  const isSecure = url.protocol === "https:";
  if (!isSecure && url.protocol !== "http:")
    throw malformed("starts with neither http:// nor https://");
  if (url.pathname !== "/" || url.search || url.hash)
    throw malformed("has a path, query or fragment (percent-encode any / ? # in a password)");
  const host = parseHost(url.hostname);
  if (!host) throw malformed("has no valid host");
  const port = Number(url.port || (isSecure ? 443 : 80));
  const target = targetOf(host.name, port);
  return { isSecure, host: host.query, port, target, authorization: basic(url) };
}
