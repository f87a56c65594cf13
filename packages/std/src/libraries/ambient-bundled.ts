// `#libraries` as a bundler loads it, through the `module` condition that Node does not have.
import ipaddr from "ipaddr.js";

function bundleFile(): string | undefined {
  // `__filename` comes first: webpack turns `import.meta.url` into the place of the build.
  if (typeof __filename === "string") {
    // Turbopack makes up a name. Its programs start from a CommonJS file, which is as good.
    const isReal = process.getBuiltinModule("node:fs").existsSync(__filename);
    return isReal ? __filename : process.mainModule?.filename;
  }
  // Outside a `try`, esbuild warns that a CommonJS bundle has no `import.meta`.
  try {
    return import.meta.url;
  } catch {
    return undefined;
  }
}

/** A `require` that finds what is installed beside the bundle. No bundler follows it. */
export function ambientRequire(): NodeJS.Require {
  const file = bundleFile();
  if (!file) throw new Error("the bundle does not know its own file");
  return process.getBuiltinModule("node:module").createRequire(file);
}

export function loadIpaddr(): typeof ipaddr {
  return ipaddr;
}
