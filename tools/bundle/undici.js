// A copy of undici for bundlers alone; Node loads the installed one. undici is CommonJS, and in a
// bundle of ES modules from esbuild each `require` of one of Node's modules would throw.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { initialisers } from "./plugins.js";

const input = createRequire(`${process.cwd()}/`).resolve("undici");
const beside = (name) => readFileSync(join(dirname(input), name), "utf8");
const { version } = JSON.parse(beside("package.json"));

export default {
  input,
  platform: "neutral",
  plugins: [
    {
      name: "builtins",
      transform: (code) => code.replace(/\brequire(?=\(['"]node:)/g, "process.getBuiltinModule"),
    },
    initialisers,
  ],
  // Such as a `require` that is left over.
  onLog: (level, log, handle) => handle(level === "warn" ? "error" : level, log),
  logLevel: "warn",
  output: {
    file: "dist/undici.js",
    comments: { legal: true, annotation: false, jsdoc: false },
    postBanner: `/*! undici ${version}\n\n${beside("LICENSE")}*/`,
  },
};
