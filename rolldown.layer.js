// Each layer is built as a few files, because Node takes longer to find and link a hundred small
// modules than to run them. `tsc` checks the types and writes the declarations.
import { existsSync, readFileSync } from "node:fs";

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const exported = Object.values(exports).flatMap(
  (entry) => entry.default?.replace(/^\.\/dist\/|\.js$/g, "") ?? [],
);
// Worker threads load these by their URL.
const loadedByWorkers = ["bootstrap", "recipes"].filter((name) => existsSync(`src/${name}.ts`));

export default {
  input: Object.fromEntries(
    [...exported, ...loadedByWorkers].map((name) => [name, `src/${name}.ts`]),
  ),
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
