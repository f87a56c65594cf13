import { createRequire } from "node:module";

// Quint's range also admits 0.5.0-dev, with which it crashes. This package depends on the exact
// version, so that an installer shares that one with Quint; a project's own copy can still win.
const NEEDED = "0.5.0-alpha.4";

const quint = createRequire(import.meta.url).resolve("@informalsystems/quint");
const { version } = createRequire(quint)("antlr4ts/package.json") as { version: string };
if (version !== NEEDED) {
  throw new Error(
    `Quint needs antlr4ts ${NEEDED}, and got ${version}. Add "overrides": { "@informalsystems/quint": { "antlr4ts": "${NEEDED}" } } to your package.json, and install again.`,
  );
}
