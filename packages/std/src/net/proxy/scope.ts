// A proxy travels with a capability as a scope, so nothing derived can shed it. The scope admits
// only a call that says it will use the tunnel. Whatever knows nothing of proxies is refused.
import { defineScope, type Cap, type Scope } from "@capward/core";
import { scopesOf } from "@capward/core/internal";
import { recipe } from "../../recipe.js";
import { parseEndpoint, parseHost, targetOf } from "../hosts/host.js";
import { parseProxy, type Proxy } from "./url.js";

type Predicate = (target: string, permission: string, facts: unknown) => boolean;

/** One member of a capability that holds `net.connect`. */
export interface NetMember {
  readonly member: number;
  readonly scopes: readonly Predicate[];
  /** `older` are the scopes that were there when the proxy was named. They judge its address. */
  readonly named?: { readonly proxy: Proxy; readonly token: object; readonly older: Predicate[] };
}

let proxies: WeakMap<Predicate, { readonly proxy: Proxy; readonly token: object }> | undefined;

/** A worker calls this to remake the scope. */
export function proxyScope(url: string): Scope<"net.connect"> {
  const proxy = parseProxy(url);
  // Later scopes see the facts, so those hold a token and not the credentials.
  const token = Object.freeze({});
  const admits: Predicate = (target, _permission, facts) => {
    const { proxy: via, address = "" } = (facts ?? {}) as { proxy?: object; address?: string };
    const isItself =
      target === proxy.target ||
      targetOf(parseHost(address)?.name ?? "", parseEndpoint(target)?.port ?? 0) === proxy.target;
    return via === token && !isItself;
  };
  (proxies ??= new WeakMap()).set(admits, { proxy, token });
  return defineScope("net.connect", admits, {
    name: `a proxy at ${proxy.target} (for fetch, confinedAgent and confined children only)`,
    recipe: recipe("proxyScope", url),
  });
}

export function isAnyProxyNamed(): boolean {
  return proxies !== undefined;
}

export function netMembersOf(cap: Cap): NetMember[] {
  return scopesOf(cap, "net.connect").flatMap((all, member) => {
    if (!all) return [];
    const place = all.findIndex((each) => proxies?.has(each));
    const found = proxies?.get(all[place] as Predicate);
    const scopes = all.filter((_, at) => at !== place);
    return { member, scopes, named: found && { ...found, older: all.slice(0, place) } };
  });
}

/** As core asks them: only `true` admits, and an exception refuses. */
export function allAdmit(scopes: readonly Predicate[], target: string, facts: object): boolean {
  try {
    for (const admits of scopes)
      if ((admits(target, "net.connect", Object.freeze(facts)) as unknown) !== true) return false;
    return true;
  } catch {
    return false;
  }
}
