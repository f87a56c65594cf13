import { authorize, CapError, type Cap } from "@capward/core";
import { isUrl } from "../../realm.js";
import { scopeOptions } from "../../scope-options.js";
import { allAdmit, netMembersOf, proxyScope } from "./scope.js";
import { parseProxy } from "./url.js";

/**
 * A capability whose `fetch`, `confinedAgent` and confined children go through an HTTP proxy,
 * and which can connect in no other way. `cap` must allow the proxy's address.
 * Scopes added later judge only targets.
 *
 * @example
 * const api = proxied(network, "http://proxy.example.com:3128").within(hosts("api.example.com"));
 */
export function proxied(cap: Cap<"net.connect">, url: string | URL): Cap<"net.connect">;
export function proxied(cap: Cap<"net.connect">, url: unknown, rest?: unknown): Cap<"net.connect"> {
  scopeOptions("proxied", rest);
  const text = isUrl(url) ? url.href : url;
  const { target } = parseProxy(text);
  const parts = netMembersOf(cap);
  const able = parts.filter(({ named, scopes }) => !named && allAdmit(scopes, target, {}));
  if (able.length > 0 && able.length < parts.length) {
    const message = `net.connect on "${target}" is refused: each part of a combined capability must allow its proxy. Name the proxy first, then scope and combine.`;
    throw new CapError("ERR_CAP_SCOPE", message, { permission: "net.connect", target });
  }
  // Later uses record only their targets, so this is where an owner's log hears of the proxy.
  authorize(cap, "net.connect", target);
  return cap.within(proxyScope(text as string));
}
