import { ipaddr } from "@capward/std/internal";
import { AF_INET, AF_INET6, EINVAL } from "../kernel/constants.js";
import { fail } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";

const MAX_LENGTH = 128;

export interface Endpoint {
  /** An IPv4-mapped address is given as IPv4. */
  readonly address: string;
  readonly port: number;
  /** The same for the kernel, in the child's own family. */
  readonly raw: Buffer;
}

/** The address that `connect` or `bind` was given. */
export function addressGiven(caller: Caller): Buffer {
  const length = caller.int(2);
  return length < 2 || length > MAX_LENGTH ? fail(EINVAL) : caller.bytes(1, length);
}

export const familyOf = (raw: Buffer): number => raw.readUInt16LE(0);

/** Made anew from the address and port, so that no other field, such as a zone, goes unjudged. */
function rawOf(bytes: readonly number[], port: number): Buffer {
  const isV4 = bytes.length === 4;
  const raw = Buffer.alloc(isV4 ? 16 : 28);
  raw.writeUInt16LE(isV4 ? AF_INET : AF_INET6, 0);
  raw.writeUInt16BE(port, 2);
  raw.set(bytes, isV4 ? 4 : 8);
  return raw;
}

export function endpointAt(address: string, port: number): Endpoint {
  return { address, port, raw: rawOf(ipaddr().parse(address).toByteArray(), port) };
}

export function endpointOf(given: Buffer): Endpoint {
  const isV4 = familyOf(given) === AF_INET;
  if (isV4 ? given.length < 16 : familyOf(given) !== AF_INET6 || given.length < 24) fail(EINVAL);
  const bytes = [...(isV4 ? given.subarray(4, 8) : given.subarray(8, 24))];
  const port = given.readUInt16BE(2);
  const address = ipaddr().process(ipaddr().fromByteArray(bytes).toString()).toString();
  return { address, port, raw: rawOf(bytes, port) };
}

export function isLoopback(address: string): boolean {
  return /^(127\.|::1?$|0\.0\.0\.0$)/.test(address);
}
