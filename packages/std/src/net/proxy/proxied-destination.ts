import type { LookupAddress } from "node:dns";
import { CapError, type Cap } from "@capward/core";
import { isError } from "../../realm.js";
import type { Addresses, Destination } from "../destination.js";
import { parseHost } from "../hosts/host.js";
import { allAdmit, isAnyProxyNamed, netMembersOf, type NetMember } from "./scope.js";
import type { Tunnel } from "./tunnel.js";

type NamedProxy = NonNullable<NetMember["named"]>;

/** Judges one request that is to go through a proxy: its target, and the proxy's own address. */
export class ProxiedDestination {
  readonly #destination: Destination;
  readonly #member: number;
  readonly #scopes: NetMember["scopes"];
  readonly #named: NamedProxy;

  constructor(destination: Destination, { member, scopes }: NetMember, named: NamedProxy) {
    this.#destination = destination.through({ member, proxy: named.token });
    this.#member = member;
    this.#scopes = scopes;
    this.#named = named;
  }

  /** The same for the same proxy and credentials. It must not be shown. */
  get key(): string {
    return JSON.stringify(this.#named.proxy);
  }

  get isAdmitted(): boolean {
    return this.#destination.isAdmitted;
  }

  /** Whether a scope asks where the name leads. If none does, the proxy may look it up. */
  #needsAddress(): boolean {
    if (this.#destination.literal) return true;
    let asked = 0;
    const facts = {
      proxy: this.#named.token,
      get address(): undefined {
        asked++;
        return undefined;
      },
    };
    return !allAdmit(this.#scopes, this.#destination.target, facts) || asked > 0;
  }

  #admitsGateway({ address }: LookupAddress): boolean {
    const { older, proxy } = this.#named;
    return allAdmit(older, proxy.target, { address });
  }

  /** Whether this request may use a tunnel that was planned for another. It has no effect. */
  admits({ gateways, addresses }: Tunnel): boolean {
    return (
      gateways.every((each) => this.#admitsGateway(each)) &&
      (addresses ? this.#destination.admits(addresses) : this.isAdmitted && !this.#needsAddress())
    );
  }

  allow({ addresses }: Tunnel): void {
    if (addresses) this.#destination.allow(addresses);
    else this.#destination.allowConnected(undefined);
  }

  /** Looks names up, and allows the call. For a target that is out of scope, nothing is looked up. */
  async resolve(): Promise<Tunnel> {
    const destination = this.#destination;
    this.#refuseUnlessAdmitted();
    const gateways = await this.#gateways();
    const addresses = this.#needsAddress() ? await destination.resolve() : undefined;
    if (!addresses) destination.allowConnected(undefined);
    const { host, port } = destination;
    return { proxy: this.#named.proxy, gateways, host, port, addresses };
  }

  #refuseUnlessAdmitted(): void {
    const destination = this.#destination;
    if (!this.isAdmitted) destination.allowConnected(destination.literal?.[0].address);
  }

  async #gateways(): Promise<Addresses> {
    const { host, target } = this.#named.proxy;
    const found = parseHost(host)?.address
      ? [{ address: host, family: host.includes(":") ? 6 : 4 }]
      : await this.#destination.lookUp(host, {});
    this.#refuseUnlessAdmitted();
    if (isError(found)) throw found;
    const [first, ...others] = found.filter((each) => this.#admitsGateway(each));
    if (first) return [first, ...others];
    try {
      // Without the token this is always refused, which tells the capability's logs.
      this.#destination.through({ member: this.#member }).allowConnected(undefined);
    } catch {
      // Its message would blame the target.
    }
    const message = `net.connect on "${target}" is refused: the proxy is at an address that is out of scope for the capability that named it. Name the proxy before adding that scope.`;
    throw new CapError("ERR_CAP_SCOPE", message, { permission: "net.connect", target });
  }
}

/** How the first member that allows the destination gets there. `undefined` if that is directly. */
export function proxiedDestinationOf(
  cap: Cap,
  destination: Destination,
): ProxiedDestination | undefined {
  const parts = isAnyProxyNamed() ? netMembersOf(cap) : [];
  if (!parts.some(({ named }) => named)) return undefined;
  let refuser: ProxiedDestination | undefined;
  for (const part of parts) {
    const { member, named, scopes } = part;
    const proxied = named && new ProxiedDestination(destination, part, named);
    if ((proxied ?? destination.through({ member })).isAdmitted) return proxied;
    // If none allows it, the member whose target this is can say why.
    if (proxied && !refuser && allAdmit(scopes, destination.target, {})) refuser = proxied;
  }
  return refuser;
}
