// `#libraries` as Node loads it: each library at its first use, and synchronously.
import type * as Ipaddr from "ipaddr.js";

/** A `require` that finds this package's dependencies. It could load anything. */
export function ambientRequire(): NodeJS.Require {
  return process.getBuiltinModule("node:module").createRequire(import.meta.url);
}

export function loadIpaddr(): typeof Ipaddr {
  const require = ambientRequire();
  return require("ipaddr.js") as typeof Ipaddr;
}
