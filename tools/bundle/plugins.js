// What keeps the built files correct when a user's bundler rewrites them.
import { build } from "rolldown";

/** Replaces a `*.text.ts` file with the strings that it exports. */
export const texts = {
  name: "texts",
  async load(id) {
    if (!id.endsWith(".text.ts")) return null;
    const { output } = await build({ input: id, write: false, output: { comments: false } });
    const values = await import(`data:text/javascript,${encodeURIComponent(output[0].code)}`);
    return Object.entries(values)
      .map(([name, text]) => `export const ${name} = ${JSON.stringify(text)};`)
      .join("\n");
  },
};

/**
 * Writes `let x;` as `let x = void 0;`. The minifier of webpack 5.114 can take the first for a
 * constant although a closure assigns to it, and then drops the code that reads it.
 */
export const initialisers = {
  name: "initialisers",
  generateBundle(_, files) {
    for (const file of Object.values(files)) {
      file.code = file.code.replace(
        /^(\t*let )([\w$]+(?:, [\w$]+)*);$/gm,
        (_, start, names) => `${start}${names.replace(/[\w$]+/g, "$& = void 0")};`,
      );
    }
  },
};
