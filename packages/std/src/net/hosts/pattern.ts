import {
  inRange,
  ipaddr,
  parseHost,
  splitPort,
  type Address,
  type Endpoint,
  type Host,
} from "./host.js";

export type Pattern = (endpoint: Endpoint) => boolean;

function range(base: string, length: string): ((host: Host) => boolean) | undefined {
  const network: Address | undefined = parseHost(base)?.address;
  if (!network || !/^\d{1,3}$/.test(length)) return undefined;
  const isV4 = network.kind() === "ipv4";
  // In "10/8" the 10 would be read as 0.0.0.10.
  if (isV4 && !base.includes(":") && !ipaddr().IPv4.isValidFourPartDecimal(base)) return undefined;
  const bits = Number(length) - (isV4 && base.includes(":") ? 96 : 0);
  if (bits < 0 || bits > (isV4 ? 32 : 128)) return undefined;
  return ({ address }) => address !== undefined && inRange(address, [network, bits]);
}

function hostPattern(text: string): ((host: Host) => boolean) | undefined {
  if (text === "*") return () => true;
  const [, base, length] =
    /^\[([^/]+:[^/]*)\/([^/]+)\]$/.exec(text) ?? /^([^/]+)\/([^/]+)$/.exec(text) ?? [];
  if (base !== undefined && length !== undefined) return range(base, length);

  const isWildcard = text.startsWith("*.");
  const wanted = parseHost(isWildcard ? text.slice(2) : text);
  if (!wanted || (isWildcard && wanted.address)) return undefined;
  if (!isWildcard) return ({ name }) => name === wanted.name;
  const suffix = `.${wanted.name}`;
  return ({ name, address }) => !address && name.endsWith(suffix);
}

/** `undefined` if the pattern is malformed. */
export function parsePattern(text: string): Pattern | undefined {
  const [name, wantedPort] = (text.length <= 1024 && splitPort(text)) || [];
  const matches = name === undefined ? undefined : hostPattern(name);
  return (
    matches &&
    (({ host, port }) => (wantedPort === undefined || port === wantedPort) && matches(host))
  );
}

/** The pattern for every address of the same family and port, if this one names addresses. */
export function everyAddressLike(text: string): string | undefined {
  const [name = "", port] = splitPort(text) ?? [];
  const address = parseHost(name.replace(/\/\d+/, ""))?.address;
  if (!address) return undefined;
  return (address.kind() === "ipv4" ? "0.0.0.0" : "[::]") + (port === undefined ? "" : `:${port}`);
}
