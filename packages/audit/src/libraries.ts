// Most runs need none of these, and loading them all takes a tenth of a small run.
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

export const ignore = (): typeof import("ignore") => require("ignore");
export const jsonc = (): typeof import("jsonc-parser") => require("jsonc-parser");
export const levenshtein = (): typeof import("fastest-levenshtein") =>
  require("fastest-levenshtein");
export const picomatch = (): typeof import("picomatch") => require("picomatch");
/** Required, since an import would first scan its long source for names. */
export const resolver = (): typeof import("oxc-resolver") => require("oxc-resolver");
export const ownVersion = (): string => require("@capward/audit/package.json").version;
