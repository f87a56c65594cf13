import { CapError, type Access } from "@capward/core";
import { MEMBER } from "@capward/core/unchecked";
import { Destination, targetOf, type Addresses } from "@capward/std/internal";
import { EACCES, EHOSTUNREACH } from "../kernel/constants.js";
import { fail } from "../kernel/syscall-unchecked.js";
import type { Context } from "../serve/context.js";
import { endpointAt, type Endpoint } from "./address.js";
import { localNames } from "./names.js";

type Permission = "net.connect" | "net.listen";

/** Allows an address under its own name, or under one that /etc/hosts gives it, or throws. */
export function allowAddress(
  { use, observe }: Context,
  permission: Permission,
  { address, port }: Endpoint,
): void {
  const addresses: Addresses = [{ address, family: address.includes(":") ? 6 : 4 }];
  const admits = (host: string): boolean =>
    new Destination(use, permission, host, port).admits(addresses);
  const host = admits(address) ? address : (localNames(address).find(admits) ?? address);
  let allowed = false;
  try {
    new Destination(use, permission, host, port).allow(addresses);
    allowed = true;
  } finally {
    observe?.({ permission, target: targetOf(host, port), allowed });
  }
}

/** Allows a name, and gives its addresses. A name that is out of scope is not looked up. */
export async function allowName(
  { use, observe }: Context,
  name: string,
  port: number,
): Promise<Endpoint[]> {
  let allowed = true;
  try {
    const addresses = await new Destination(use, "net.connect", name, port).resolve();
    return addresses.map(({ address }) => endpointAt(address, port));
  } catch (error) {
    allowed = !(error instanceof CapError);
    return fail(allowed ? EHOSTUNREACH : EACCES);
  } finally {
    observe?.({ permission: "net.connect", target: targetOf(name, port), allowed });
  }
}

/** Refuses what no capability lets a child do, in a way that the logs hear. */
export function forbid({ use }: Context, permission: Permission, target: string): never {
  use.authorize({ permission, target, [MEMBER]: -1 } as Access);
  return fail(EACCES);
}
