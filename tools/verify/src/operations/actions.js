import { existsSync, readFileSync } from "node:fs";
/** Each action that labels an explored transition, with the JSON of its commands. */
export function actionsOf(layout, { name, instances }) {
    const actions = new Map();
    for (const { module } of instances.filter(({ kind }) => kind === "holds")) {
        const file = layout.graph(name, module);
        if (!existsSync(file))
            throw new Error(`${module} has not been explored; run \`npm test\``);
        const { labels, edges } = JSON.parse(readFileSync(file, "utf8"));
        for (const index of new Set(edges.map(([, , label]) => label))) {
            const { command } = Object(labels[index]);
            if (command?.tag === undefined)
                continue;
            actions.set(command.tag, (actions.get(command.tag) ?? "") + JSON.stringify(command));
        }
    }
    return actions;
}
