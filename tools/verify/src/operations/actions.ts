import { existsSync, readFileSync } from "node:fs";
import type { Graph } from "@capward/checker";
import type { SpecEntry } from "../catalog/catalog.js";
import type { Layout } from "../layout.js";

/** Each action that labels an explored transition, with the JSON of its commands. */
export function actionsOf(layout: Layout, { name, instances }: SpecEntry): Map<string, string> {
  const actions = new Map<string, string>();
  for (const { module } of instances.filter(({ kind }) => kind === "holds")) {
    const file = layout.graph(name, module);
    if (!existsSync(file))
      throw new Error(`${module} has not been explored; run \`npm run verify\``);
    const { labels, edges } = JSON.parse(readFileSync(file, "utf8")) as Graph;
    for (const index of new Set(edges.map(([, , label]) => label))) {
      const { command } = Object(labels[index]) as { command?: { tag?: string } };
      if (command?.tag === undefined) continue;
      actions.set(command.tag, (actions.get(command.tag) ?? "") + JSON.stringify(command));
    }
  }
  return actions;
}
