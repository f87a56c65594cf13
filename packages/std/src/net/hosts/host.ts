// One spelling for each host, so that scopes can compare them.
import { domainToASCII } from "node:url";
import type * as Ipaddr from "ipaddr.js";
import { loadIpaddr } from "#libraries";

export type Address = Ipaddr.IPv4 | Ipaddr.IPv6;

export interface Host {
  /** Lower case, in ASCII, with no final dot and no brackets. */
  readonly name: string;
  /** Present if the host is a literal address. An IPv4-mapped one is given as IPv4. */
  readonly address: Address | undefined;
  /** The name with its final dot, if it had one. That tells a resolver to try no search domain. */
  readonly query: string;
}

export interface Endpoint {
  readonly host: Host;
  readonly port: number | undefined;
}

let loaded: typeof Ipaddr | undefined;

export function ipaddr(): typeof Ipaddr {
  return (loaded ??= loadIpaddr());
}

/** For a scope's maker: once inside the scope, a failure to load would pass for a refusal. */
export function requireIpaddr(): void {
  ipaddr();
}

export function inRange(address: Address, [network, bits]: [Address, number]): boolean {
  return (
    address.kind() === network.kind() &&
    (address as Ipaddr.IPv4).match(network as Ipaddr.IPv4, bits)
  );
}

const MAX_LENGTH = 1024;
/** The URL parser would drop, decode or stop at these, and so see another host than the one given. */
const NOT_IN_A_HOST = /[\s\p{Cc}/\\?#@%*]/u;
const NAME = /^[a-z0-9_-]{1,63}(\.[a-z0-9_-]{1,63})*$/;

function read(text: string): Host | undefined {
  if (NOT_IN_A_HOST.test(text)) return undefined;
  const ascii = domainToASCII(text.includes(":") && !text.startsWith("[") ? `[${text}]` : text);
  if (ascii.startsWith("[") ? !text.endsWith("]") && text.includes("]") : text.includes(":"))
    return undefined;
  if (ascii.startsWith("[") || /^[\d.]+$/.test(ascii)) {
    const literal = ascii.replace(/^\[|\]$/g, "");
    const address = ipaddr().isValid(literal) ? ipaddr().process(literal) : undefined;
    return address && { name: address.toString(), address, query: address.toString() };
  }
  const name = ascii.replace(/\.$/, "");
  return NAME.test(name) && name.length <= 253
    ? { name, address: undefined, query: ascii }
    : undefined;
}

let recent: Record<string, Host | undefined> = Object.create(null) as never;
let remembered = 0;

/** `undefined` if the text is no host. */
export function parseHost(text: string): Host | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  if (text in recent) return recent[text];
  if (++remembered % 1000 === 0) recent = Object.create(null) as never;
  return (recent[text] = read(text));
}

/** Splits off a final `:port`. A bare IPv6 address has none. `undefined` if the port is malformed. */
export function splitPort(text: string): [host: string, port: number | undefined] | undefined {
  const colon = text.lastIndexOf(":");
  const hasPort =
    colon >= 0 &&
    (text.startsWith("[") ? colon > text.lastIndexOf("]") : colon === text.indexOf(":"));
  if (!hasPort) return [text, undefined];
  const digits = text.slice(colon + 1);
  return /^\d{1,5}$/.test(digits) && Number(digits) <= 65_535
    ? [text.slice(0, colon), Number(digits)]
    : undefined;
}

export function parseEndpoint(text: string): Endpoint | undefined {
  const [name, port] = splitPort(text) ?? [];
  const host = name === undefined ? undefined : parseHost(name);
  return host && { host, port };
}

/** The `host:port` that scopes judge and logs record. */
export function targetOf(name: string, port: number): string {
  return name.includes(":") && !name.startsWith("[") ? `[${name}]:${port}` : `${name}:${port}`;
}
