import { readFileSync } from "node:fs";
import { createContext, SourceTextModule, type Context } from "node:vm";
import type * as Core from "@capward/core";
import type * as Testing from "@capward/core/testing";

export type Copy = typeof Core & Pick<typeof Testing, "testRoot">;

const sources = new Map<string, string>();

function sourceOf(url: string): string {
  const text = sources.get(url) ?? readFileSync(new URL(url), "utf8");
  sources.set(url, text);
  return text;
}

/** A global object whose root nobody has claimed. */
export function newRealm(): Context {
  // Under mutation testing, instrumented code finds its switch on the global object.
  return createContext({ __stryker__: Reflect.get(globalThis, "__stryker__") as unknown });
}

/** Loads the built package into a realm, as a separate install of it would be loaded. */
export async function loadCore(context: Context): Promise<Copy> {
  const modules = new Map<string, SourceTextModule>();
  const entries = ["@capward/core", "@capward/core/testing"].map((name) =>
    import.meta.resolve(name),
  );
  const main = new SourceTextModule(
    entries.map((url) => `export * from ${JSON.stringify(url)};`).join(""),
    {
      context,
      identifier: import.meta.url,
    },
  );
  await main.link((specifier, importer) => {
    const url = new URL(specifier, importer.identifier).href;
    const module =
      modules.get(url) ?? new SourceTextModule(sourceOf(url), { context, identifier: url });
    modules.set(url, module);
    return module;
  });
  await main.evaluate();
  return main.namespace as Copy;
}
