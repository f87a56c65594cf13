import { CapError, defineScope, type Scope } from "@capward/core";
import { emptyList } from "@capward/core/internal";
import { recipe } from "../recipe.js";
import { scopeOptions } from "../scope-options.js";
import {
  inRange,
  ipaddr,
  parseEndpoint,
  parseHost,
  requireIpaddr,
  type Address,
} from "./hosts/host.js";
import { parsePattern } from "./hosts/pattern.js";

const FORMS =
  'a host pattern such as "example.com", "*.example.com:443", "[::1]:80" or "10.0.0.0/8"';

/** A worker calls this to remake a scope. */
export function hostScope(texts: readonly unknown[]): Scope<"net"> {
  if (texts.length === 0) throw emptyList("hosts", "at least one host pattern");
  requireIpaddr();
  const patterns = texts.map((text) => {
    const pattern = typeof text === "string" ? parsePattern(text) : undefined;
    if (!pattern) throw CapError.argument("Each argument of hosts", FORMS, text);
    return pattern;
  });
  return defineScope(
    "net",
    (target) => {
      const endpoint = parseEndpoint(target);
      return !!endpoint && patterns.some((matches) => matches(endpoint));
    },
    {
      name: `hosts(${JSON.stringify(texts).slice(1, -1)})`,
      recipe: recipe("hostScope", texts),
    },
  );
}

/**
 * The hosts that match a pattern. Without a port, a pattern admits any. Name patterns match names,
 * and address patterns match literal addresses.
 *
 * @example
 * const api = root.grant("net.connect").within(hosts("api.example.com:443", "10.0.0.0/8"));
 */
export function hosts(...patterns: readonly string[]): Scope<"net"> {
  return hostScope(patterns);
}

function isPublic(address: Address | undefined): boolean {
  if (!address) return false;
  if (address.kind() === "ipv4") return address.range() === "unicast";
  const within = (cidr: string): boolean => inRange(address, ipaddr().parseCIDR(cidr));
  // On a network without IPv4, a gateway turns these into the IPv4 address in their last bytes.
  if (within("64:ff9b::/96"))
    return isPublic(ipaddr().fromByteArray(address.toByteArray().slice(12)));
  return within("2000::/3") && address.range() === "unicast";
}

/**
 * Every host but those at loopback, private, link-local and other special addresses. A name is
 * judged by each address that it resolves to, and only those addresses are connected to.
 *
 * @example
 * await net.fetch(web.within(publicHosts()), untrustedUrl);
 */
export function publicHosts(): Scope<"net">;
export function publicHosts(given?: unknown): Scope<"net"> {
  scopeOptions("publicHosts", given);
  requireIpaddr();
  return defineScope(
    "net",
    (target, _permission, facts) => {
      const host = parseEndpoint(target)?.host;
      if (!host || host.address) return isPublic(host?.address);
      if (/(^|\.)localhost$/.test(host.name)) return false;
      const address = (facts as { address?: string } | undefined)?.address;
      return address === undefined || isPublic(parseHost(address)?.address);
    },
    {
      name: "publicHosts()",
      recipe: recipe("publicHosts"),
    },
  );
}
