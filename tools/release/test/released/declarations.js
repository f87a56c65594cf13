import ts from "@tsd/typescript";
/** The declarations of an api.txt, keyed by entry point and name, such as "./testing testRoot". */
export function declarationsIn(report) {
    const found = new Map();
    for (const section of report.split(/^# /m).slice(1)) {
        const [entry, ...lines] = section.split("\n");
        let namespace = "";
        for (const block of lines.join("\n").split(/^(?= *\/\/ )/m)) {
            const [, indent, name] = /^( *)\/\/ (\S+)/.exec(block) ?? [];
            if (name === undefined)
                continue;
            if (!indent)
                namespace = name;
            const own = [];
            found.set(`${entry} ${indent ? `${namespace}.` : ""}${name}`, {
                isExported: true,
                nodes: own,
            });
            // The report prints a constant without its keyword.
            const text = block.replace(new RegExp(`^${indent}(?=[\\w$]+: )`, "gm"), "declare const ");
            for (const node of ts.createSourceFile("api.ts", text, ts.ScriptTarget.Latest, true)
                .statements) {
                const isPart = node.name && node.name.text !== name && !ts.isFunctionDeclaration(node);
                const key = `${entry} ${node.name?.text}`;
                if (!isPart)
                    own.push(node);
                else if (!found.has(key))
                    found.set(key, { isExported: false, nodes: [node] });
            }
        }
    }
    return found;
}
