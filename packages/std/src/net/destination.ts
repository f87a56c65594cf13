import type { LookupAddress, LookupOptions } from "node:dns";
import type { LookupFunction } from "node:net";
import { CapError, type Access, type Use } from "@capward/core";
import { freeze } from "../intrinsics.js";
import type { Options } from "../options.js";
import { parseHost, targetOf } from "./hosts/host.js";

export type NetPermission = "net.connect" | "net.listen";
export type Addresses = readonly [LookupAddress, ...LookupAddress[]];

/** A host and port that one call wants to reach or listen on. */
export class Destination {
  readonly #use: Use;
  readonly #permission: NetPermission;
  readonly #target: string;
  readonly #written: string;
  /** The host to hand to Node: the very spelling that is judged. */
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
    this.host = parsed?.name ?? host;
    this.#target = targetOf(this.host, port);
    this.#written = written;
    this.literal = parsed?.address && [
      { address: parsed.name, family: parsed.name.includes(":") ? 6 : 4 },
    ];
    // What is no host cannot be judged.
    if (!parsed) this.allowUnscoped();
  }

  #at(address: string | undefined): Access {
    return {
      permission: this.#permission,
      target: this.#target,
      written: this.#written,
      facts: freeze({ address }),
    };
  }

  #unscoped(): Access {
    return {
      permission: this.#permission,
      target: this.#target,
      written: this.#written,
      unscoped: true,
    };
  }

  get isUnscoped(): boolean {
    return this.#use.allows(this.#unscoped());
  }

  allowUnscoped(): void {
    this.#use.authorize(this.#unscoped());
  }

  /** Whether one member of the capability admits all these addresses. It has no effect. */
  admits(addresses: Addresses): boolean {
    return this.#use.allows(...(addresses.map(({ address }) => this.#at(address)) as [Access]));
  }

  /** Allows the call, and gives those of the addresses that it may use. */
  allow(addresses: Addresses): Addresses {
    const first =
      addresses.length === 1
        ? addresses[0]
        : (addresses.find((one) => this.admits([one])) ?? addresses[0]);
    this.#use.authorize(this.#at(first.address));
    if (addresses.length === 1) return addresses;
    return [first, ...addresses.filter((other) => other !== first && this.admits([first, other]))];
  }

  /** Looks the name up, once, and allows the call. A name that is out of scope is not looked up. */
  async resolve(options: LookupOptions = {}): Promise<Addresses> {
    if (this.literal) return this.allow(this.literal);
    if (!this.#use.allows(this.#at(undefined))) this.#use.authorize(this.#at(undefined));
    const dns = process.getBuiltinModule("node:dns");
    const found = await new Promise<LookupAddress[] | Error>((resolve) => {
      dns.lookup(this.host, { ...options, all: true }, (error, all) => resolve(error ?? all));
    });
    if (!(found instanceof Error) && found.length > 0)
      return this.allow(found as unknown as Addresses);
    this.#use.authorize(this.#at(undefined));
    throw found instanceof Error
      ? found
      : Object.assign(new Error(`getaddrinfo ENOTFOUND ${this.host}`), { code: "ENOTFOUND" });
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

/** Whether any of these options, each of which could lead past a scope, is given. That needs an unscoped grant. */
export function allowBypass(
  use: Use,
  permission: NetPermission,
  options: Options,
  names: readonly string[],
  written?: string,
): boolean {
  const name = names.find((each) => options[each] !== undefined && options[each] !== null);
  if (name === undefined) return false;
  try {
    use.authorize({ permission, target: written, unscoped: true });
    return true;
  } catch (error) {
    if (!(error instanceof CapError) || error.code !== "ERR_CAP_SCOPE") throw error;
    const message = `${permission} with the ${name} option is refused: a host scope cannot judge where that leads. Leave it out.`;
    throw new CapError(error.code, message, { permission, target: written });
  }
}

/** A port as Node reads it, which may be a numeric string. */
export function portOf(value: unknown): number {
  const port = typeof value === "string" && value.trim() !== "" ? Number(value) : value;
  if (typeof port === "number" && Number.isInteger(port) && port >= 0 && port <= 65_535)
    return port;
  const { message } = CapError.argument("port", "a whole number from 0 to 65535", value);
  throw Object.assign(new RangeError(message), { code: "ERR_SOCKET_BAD_PORT" });
}

export function hostOf(value: unknown, otherwise: string): string {
  if (typeof value === "string" && value) return value;
  if (!value) return otherwise;
  throw CapError.argument("host", "a string", value);
}
