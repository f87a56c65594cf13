// `#libraries` as a bundler loads it, through the `module` condition that Node does not have.
import ipaddr from "ipaddr.js";

/** A `require` that finds what is installed beside the bundle. No bundler follows it. */
export function ambientRequire(): NodeJS.Require {
  const { createRequire } = process.getBuiltinModule("node:module");
  // Outside a `try`, esbuild warns that a CommonJS bundle has no `import.meta`.
  try {
    // `__filename` comes first: webpack turns the other into the place where the bundle was built.
    return createRequire(typeof __filename === "string" ? __filename : import.meta.url);
  } catch (cause) {
    throw new Error("The bundle does not know its own file.", { cause });
  }
}

export function loadIpaddr(): typeof ipaddr {
  return ipaddr;
}
