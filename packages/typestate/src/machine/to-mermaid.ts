import type { Definition } from "./definition.js";

/** Anything that Mermaid could read as syntax, markup or a keyword's argument becomes an entity. */
function text(name: string): string {
  return name.replace(/[^\p{L}\p{N}]/gu, (character) => `#${character.codePointAt(0)};`) || "#32;";
}

export function toMermaid({ states, transitions, initial }: Definition): string {
  const ids = new Map(Array.from(states.keys(), (state, i) => [state, `s${i}`]));
  const lines = [
    ...Array.from(ids, ([state, id]) => `state "${text(state)}" as ${id}`),
    `[*] --> ${ids.get(initial)}`,
    ...transitions.flatMap(({ name, from, to, requires }) => {
      const label =
        text(name) + (requires ? ` (${requires === "*" ? text(requires) : requires})` : "");
      return from.flatMap((source) =>
        to.map((target) => `${ids.get(source)} --> ${ids.get(target)}: ${label}`),
      );
    }),
  ];
  return `stateDiagram-v2\n${lines.map((line) => `  ${line}\n`).join("")}`;
}
