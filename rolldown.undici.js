// A copy of undici for bundlers alone; Node loads the installed one. undici is CommonJS, and in a
// bundle of ES modules from esbuild each `require` of one of Node's modules would throw.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { initialisers } from "./rolldown.plugins.js";

const require = createRequire(`${process.cwd()}/`);
const { version } = require("undici/package.json");
const licence = readFileSync(require.resolve("undici/LICENSE"), "utf8");

export default {
  input: require.resolve("undici"),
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
    postBanner: `/*! undici ${version}\n\n${licence}*/`,
  },
};
