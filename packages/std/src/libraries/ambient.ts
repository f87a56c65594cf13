// `#libraries` as Node loads it: each library at its first use, and synchronously.
import { CapError } from "@capward/core";
import type * as Ipaddr from "ipaddr.js";
import { checkSpare, shortageBehind } from "./ambient-shortage.js";

/** A `require` that finds this package's dependencies. It could load anything. */
export function ambientRequire(): NodeJS.Require {
  return process.getBuiltinModule("node:module").createRequire(import.meta.url);
}

interface Manifest {
  readonly version: string;
  readonly main: string;
}

/** Other major versions sort addresses into other ranges, and Express brings version 1. */
const IPADDR_MAJOR = "2";

export function loadIpaddr(): typeof Ipaddr {
  checkSpare();
  const require = ambientRequire();
  try {
    const { version, main } = require("ipaddr.js/package.json") as Manifest;
    if (!version.startsWith(`${IPADDR_MAJOR}.`)) throw new Error(`Version ${version} was found.`);
    try {
      return require("ipaddr.js") as typeof Ipaddr;
    } catch {
      // Another thread may have taken the last descriptor as Node looked for `main`.
      return require(`ipaddr.js/${main}`) as typeof Ipaddr;
    }
  } catch (cause) {
    const shortage = shortageBehind(cause);
    if (shortage) throw shortage;
    const message = `Capward's installation is broken: it cannot load version ${IPADDR_MAJOR} of ipaddr.js, so it cannot judge an address. Install Capward again.`;
    throw new CapError("ERR_CAP_UNSUPPORTED", message, { cause });
  }
}
