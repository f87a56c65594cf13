import { readFileSync } from "node:fs";

const licences = ["@effect/schema", "effect"].map((name) => {
  const file = new URL("LICENSE", import.meta.resolve(`${name}/package.json`));
  return `/*! ${name}\n\n${readFileSync(file, "utf8")}*/`;
});

export default {
  input: "src/config/effect.ts",
  platform: "node",
  // Without this, modules that are imported and never used, such as fast-check, stay in.
  treeshake: { moduleSideEffects: false },
  output: { file: "dist/config/effect.js", format: "esm", banner: licences.join("\n") },
};
