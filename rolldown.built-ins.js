// Importing one of Node's modules reads all its exports, and so loads all that they would load
// later: for `node:fs`, the streams. Asking `process` for the module loads nothing more.
const IMPORT = /^import (?:([\w$]+)(?:, )?)?(\{[^}]*\})? from ("node:[^"]+");$/gm;

export const directBuiltIns = {
  name: "direct-built-ins",
  renderChunk: (code) =>
    code.replace(IMPORT, (_, whole, names, module) =>
      [whole, names?.replaceAll(" as ", ": ")]
        .filter(Boolean)
        .map((pattern) => `const ${pattern} = process.getBuiltinModule(${module});`)
        .join("\n"),
    ),
};
