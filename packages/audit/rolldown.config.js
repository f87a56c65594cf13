// The command is built as a few files: Node takes longer to find and link a hundred small modules
// than to audit a small project. `tsc` checks the types and writes the declarations.
import { readFileSync } from "node:fs";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const licences = ["@effect/schema", "effect"].map((name) => {
  const file = new URL("LICENSE", import.meta.resolve(`${name}/package.json`));
  return `/*! ${name}\n\n${readFileSync(file, "utf8")}*/`;
});

/** What only some runs load. */
const LATE = /node_modules|(decode|effect|explain|schema|unpack|sarif|html[-a-z]*)\.ts$/;
const common = {
  external: Object.keys(dependencies),
  platform: "node",
  logLevel: "warn",
  // Without this, modules that are imported and never used, such as fast-check, stay in.
  treeshake: { moduleSideEffects: false },
};
const output = {
  dir: "dist",
  chunkFileNames: "[name].js",
  minifyInternalExports: false,
  comments: { jsdoc: false },
  banner: ({ moduleIds }) =>
    moduleIds.some((id) => id.includes("node_modules")) ? licences.join("\n") : "",
};

export default [
  {
    ...common,
    input: { index: "src/index.ts", cli: "src/cli/main.ts", internal: "src/internal.ts" },
    output: {
      ...output,
      codeSplitting: { groups: [{ name: "shared", test: (id) => !LATE.test(id) }] },
    },
  },
  { ...common, input: { child: "src/scan/child.ts" }, output },
];
