// `#libraries` as Node loads it: each library at its first use, and synchronously.
import { CapError } from "@capward/core";
import type * as Ipaddr from "ipaddr.js";

/** A `require` that finds this package's dependencies. It could load anything. */
export function ambientRequire(): NodeJS.Require {
  return process.getBuiltinModule("node:module").createRequire(import.meta.url);
}

/** Other major versions sort addresses into other ranges, and Express brings version 1. */
const IPADDR_MAJOR = "2";

export function loadIpaddr(): typeof Ipaddr {
  const require = ambientRequire();
  try {
    const { version } = require("ipaddr.js/package.json") as { version: string };
    if (!version.startsWith(`${IPADDR_MAJOR}.`)) throw new Error(`Version ${version} was found.`);
    return require("ipaddr.js") as typeof Ipaddr;
  } catch (cause) {
    const message = `Capward's installation is broken: it cannot load version ${IPADDR_MAJOR} of ipaddr.js, so it cannot judge an address. Install Capward again.`;
    throw new CapError("ERR_CAP_UNSUPPORTED", message, { cause });
  }
}
