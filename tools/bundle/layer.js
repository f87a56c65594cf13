// Each layer is built as a few files, because Node takes longer to find and link a hundred small
// modules than to run them. `tsc` checks the types and writes the declarations.
import { existsSync, readFileSync } from "node:fs";
import { initialisers, texts } from "./plugins.js";

const { exports, imports = {}, version } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = [
  ...Object.values(exports).map((entry) => entry.default),
  // `imports` gives Node one file and a bundler another.
  ...Object.values(imports).flatMap(Object.values),
  // Worker threads load this by its URL.
  "./dist/bootstrap.js",
]
  .map((file) => file?.replace(/^\.\/dist\/|\.js$/g, ""))
  .filter((name) => existsSync(`src/${name}.ts`));

export default {
  input: Object.fromEntries(entries.map((name) => [name, `src/${name}.ts`])),
  plugins: [texts, initialisers],
  transform: { define: { PACKAGE_VERSION: JSON.stringify(version) } },
  external: (id) => !id.startsWith(".") && !id.startsWith("src/") && !existsSync(id),
  platform: "neutral",
  logLevel: "warn",
  output: {
    dir: "dist",
    chunkFileNames: "shared.js",
    minifyInternalExports: false,
    // All that two entries share goes into one file.
    codeSplitting: { groups: [{ name: "shared", minShareCount: 2 }] },
    // The declarations carry the documentation.
    comments: false,
  },
};
