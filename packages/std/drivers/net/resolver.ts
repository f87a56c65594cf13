import dns, { type LookupAddress, type LookupOptions } from "node:dns";
import { isIPv4 } from "node:net";
import { defineScope } from "@capward/core";
import { addressOf } from "./sites.js";

export const NAME = "service.test";

/** Stands for `publicHosts`, which admits no address that a test may connect to. */
export const onlyFirst = defineScope("net", (target, _permission, facts) => {
  const address = (facts as { address?: string } | undefined)?.address;
  return address === undefined ? target.startsWith(`${NAME}:`) : address === addressOf(1);
});

export interface Resolver {
  readonly first: readonly number[];
  readonly later: number;
}

type Answer = (error: Error | null, found?: string | LookupAddress[], family?: number) => void;

/** Runs `work` while `NAME` leads to the driver's own servers, and no other name leads anywhere. */
export async function resolving<T>({ first, later }: Resolver, work: () => Promise<T>): Promise<T> {
  const original = dns.lookup;
  let lookups = 0;
  const lookup = (host: string, options: LookupOptions, done: Answer): void => {
    // A UDP socket looks up even a literal address.
    if (isIPv4(host)) return process.nextTick(done, null, host, 4);
    const sites = lookups++ === 0 ? first : [later];
    const all = sites.map((site) => ({ address: addressOf(site), family: 4 }));
    process.nextTick(() => {
      if (host !== NAME && host !== `${NAME}.`)
        done(Object.assign(new Error(`no ${host}`), { code: "ENOTFOUND" }));
      else if (options.all) done(null, all);
      else done(null, all[0]?.address, 4);
    });
  };
  Object.assign(dns, { lookup });
  try {
    return await work();
  } finally {
    dns.lookup = original;
  }
}
