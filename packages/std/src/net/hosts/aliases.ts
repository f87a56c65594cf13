// The other addresses at which packets for an address may arrive. A deny list judges them too.
import { inRange, ipaddr, parseHost, type Host } from "./host.js";

/** Ranges whose addresses hold an IPv4 address, and the places of its bytes. */
const CARRIERS: readonly (readonly [range: string, bytes: readonly number[]])[] = [
  ["::/96", [12, 13, 14, 15]], // IPv4-compatible
  ["::ffff:0:0:0/96", [12, 13, 14, 15]], // IPv4-translated
  ["64:ff9b::/96", [12, 13, 14, 15]], // NAT64
  ["64:ff9b:1::/48", [12, 13, 14, 15]], // NAT64 within a site, with the usual prefix of 96 bits
  ["2002::/16", [2, 3, 4, 5]], // 6to4
  ["2001::/32", [4, 5, 6, 7]], // Teredo's server
];
const TEREDO = "2001::/32";

function carried({ name, address }: Host): string[] {
  if (address?.kind() !== "ipv6" || name === "::1") return [];
  const bytes = address.toByteArray();
  const isIn = (range: string): boolean => inRange(address, ipaddr().parseCIDR(range));
  const found = CARRIERS.filter(([range]) => isIn(range)).map(([, at]) => at.map((i) => bytes[i]));
  // Teredo's client is written with its bits flipped. ISATAP has a mark, under any prefix.
  if (isIn(TEREDO)) found.push(bytes.slice(12).map((byte) => byte ^ 0xff));
  if (/^[02],0,94,254$/.test(bytes.slice(8, 12).join())) found.push(bytes.slice(12));
  return found.map((four) => four.join("."));
}

export function aliasesOf(host: Host, isListening: boolean): (Host | undefined)[] {
  if (!host.address) return [];
  if (host.name === "0.0.0.0") return [parseHost("127.0.0.1")];
  // A socket that listens on "::" takes IPv4 as well.
  if (host.name === "::") return [parseHost("::1"), ...(isListening ? [parseHost("0.0.0.0")] : [])];
  return carried(host).map(parseHost);
}
