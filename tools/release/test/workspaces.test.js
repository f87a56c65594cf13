import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
const manifests = globSync("{packages,tools}/*/package.json", {
    cwd: `${import.meta.dirname}/../../..`,
    absolute: true,
}).map((file) => JSON.parse(readFileSync(file, "utf8")));
function reachedFrom(start) {
    const reached = new Set([start]);
    for (const name of reached) {
        const { dependencies, devDependencies } = manifests.find((each) => each.name === name) ?? {};
        for (const next of Object.keys({ ...dependencies, ...devDependencies }))
            reached.add(next);
    }
    return reached;
}
test("the closing table waits for every workspace", () => {
    const reached = reachedFrom("@capward/start");
    expect(manifests.length).toBeGreaterThan(1);
    expect(manifests.map(({ name }) => name).filter((name) => !reached.has(name)), "Add these to the devDependencies of tools/release").toEqual([]);
});
