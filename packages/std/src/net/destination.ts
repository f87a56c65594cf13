import type { LookupAddress, LookupOptions } from "node:dns";
import type { LookupFunction } from "node:net";
import type { Access, Use } from "@capward/core";
import { MEMBER } from "@capward/core/internal";
import { isOutOfDescriptors } from "../libraries/ambient-shortage.js";
import { ambientLookup } from "./ambient.js";
import { parseHost, targetOf } from "./hosts/host.js";
import { checkSocketFor } from "./refund.js";

export type NetPermission = "net.connect" | "net.listen";
export type Addresses = readonly [LookupAddress, ...LookupAddress[]];

/** The place of a member in its capability, and the token by which its proxy's scope knows a tunnel. */
interface Via {
  readonly member: number;
  readonly proxy?: object;
}

/** How often a slow lookup checks that its capability has not ended. */
const RECHECK_MS = 100;

/** A host and port that one call wants to reach or listen on. */
export class Destination {
  readonly #use: Use;
  readonly #permission: NetPermission;
  readonly target: string;
  readonly #written: string;
  #via: Via | undefined;
  /** It has been charged and logged, and a connection that follows is not logged again. */
  #isAllowedAhead = false;
  /** The call will bind a socket. */
  binds: boolean;
  readonly port: number;
  /** The host to hand to Node: the spelling that is judged, and any final dot. */
  readonly host: string;
  /** Present if the host is a literal address, which needs no lookup. */
  readonly literal: Addresses | undefined;

  constructor(
    use: Use,
    permission: NetPermission,
    host: string,
    port: number,
    written = targetOf(host, port),
  ) {
    const parsed = parseHost(host);
    this.#use = use;
    this.#permission = permission;
    this.binds = permission === "net.listen";
    this.host = parsed?.query ?? host;
    this.target = targetOf(parsed?.name ?? host, port);
    this.#written = written;
    this.port = port;
    this.literal = parsed?.address && [
      { address: parsed.name, family: parsed.name.includes(":") ? 6 : 4 },
    ];
    // What is no host cannot be judged.
    if (!parsed) this.allowUnscoped();
  }

  /** The same host and port, to be reached through a proxy and judged by that member alone. */
  through(via: Via): Destination {
    const other = new Destination(this.#use, this.#permission, this.host, this.port, this.#written);
    other.#via = via;
    return other;
  }

  #at(address: string | undefined): Access {
    const via = this.#via;
    const access = {
      permission: this.#permission,
      target: this.target,
      written: this.#written,
      facts: Object.freeze(via ? { address, proxy: via.proxy } : { address }),
    };
    return via ? Object.assign(access, { [MEMBER]: via.member }) : access;
  }

  #unscoped(): Access {
    return {
      permission: this.#permission,
      target: this.target,
      written: this.#written,
      unscoped: true,
    };
  }

  get isUnscoped(): boolean {
    return this.#use.allows(this.#unscoped());
  }

  #authorize(access: Access): void {
    if (this.binds) checkSocketFor(this.#use, access);
    if (!this.#isAllowedAhead || !this.#use.allows(access)) this.#use.authorize(access);
  }

  allowUnscoped(): void {
    this.#authorize(this.#unscoped());
  }

  /** Throws the refusal of a host that is not admitted. */
  refuse(): void {
    this.#use.authorize(this.#at(this.literal?.[0].address));
  }

  /**
   * Allows the call with no lookup, by the first of these members that admits the host wherever it
   * leads, or with none given as one that no scope can judge. Gives false if there is no such member.
   */
  allowAhead(members?: readonly number[]): boolean {
    const access = members
      ? members.map((member) => this.#byHostAlone(member)).find(Boolean)
      : this.#unscoped();
    if (!access) return false;
    this.#use.authorize(access);
    return (this.#isAllowedAhead = true);
  }

  #byHostAlone(member: number): Access | undefined {
    const known = this.literal?.[0].address;
    let isAsked = false;
    const facts = Object.freeze({
      get address(): string | undefined {
        isAsked = true;
        return known;
      },
    });
    const access = Object.assign(this.#at(known), { facts, [MEMBER]: member });
    return this.#use.allows(access) && (known !== undefined || !isAsked) ? access : undefined;
  }

  /** Whether one member of the capability admits all these addresses. It has no effect. */
  admits(addresses: Addresses): boolean {
    return this.#use.allows(...(addresses.map(({ address }) => this.#at(address)) as [Access]));
  }

  /** Whether the host is allowed, as far as that can be told before a lookup. It has no effect. */
  get isAdmitted(): boolean {
    return this.#use.allows(this.#at(this.literal?.[0].address));
  }

  /** Allows a call on a connection that exists. It has no address yet while it connects. */
  allowConnected(address: string | undefined): void {
    this.#use.authorize(this.#at(address));
  }

  /** Allows the call, and gives those of the addresses that it may use. */
  allow(addresses: Addresses): Addresses {
    const first =
      addresses.length === 1
        ? addresses[0]
        : (addresses.find((one) => this.admits([one])) ?? addresses[0]);
    this.#authorize(this.#at(first.address));
    if (addresses.length === 1) return addresses;
    return [first, ...addresses.filter((other) => other !== first && this.admits([first, other]))];
  }

  /** Looks the name up, once, and allows the call. A name that is out of scope is not looked up. */
  async resolve(options: LookupOptions = {}): Promise<Addresses> {
    if (this.literal) return this.allow(this.literal);
    if (!this.#use.allows(this.#at(undefined))) this.#use.authorize(this.#at(undefined));
    const found = await this.lookUp(this.host, options);
    if (Array.isArray(found) && found.length > 0) return this.allow(found as unknown as Addresses);
    if (isOutOfDescriptors(found) && this.isAdmitted) throw found;
    this.#authorize(this.#at(undefined));
    throw Array.isArray(found)
      ? Object.assign(new Error(`getaddrinfo ENOTFOUND ${this.host}`), { code: "ENOTFOUND" })
      : found;
  }

  /**
   * Finds nothing if the capability stops allowing the name meanwhile. Until an address is judged
   * the use has not begun, so `onEnd` would not tell, and a resolver can be silent for a minute.
   */
  lookUp(host: string, options: LookupOptions): Promise<LookupAddress[] | Error> {
    let timer: NodeJS.Timeout | undefined;
    return new Promise<LookupAddress[] | Error>((resolve) => {
      const recheck = (): void => {
        if (!this.#use.allows(this.#at(undefined))) resolve([]);
      };
      if (this.#use.canEnd) timer = setInterval(recheck, RECHECK_MS).unref();
      ambientLookup(host, options, (error, all) => resolve(error ?? all));
    }).finally(() => clearInterval(timer));
  }
}

/** A `lookup` for Node's sockets that answers with addresses which have been judged. */
export function lookupBy(find: (options: LookupOptions) => Promise<Addresses>): LookupFunction {
  return (_host, options, done) => {
    find(options).then(
      (all) => (options.all ? done(null, [...all]) : done(null, all[0].address, all[0].family)),
      (error: Error) => done(error, "", 0),
    );
  };
}
