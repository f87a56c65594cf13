import { existsSync, readFileSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { findLayout } from "../layout.js";
import { withImports } from "./imports.js";
import { readTags } from "./tags.js";
/**
 * Every spec, in order of name, or only those named. Does not load Quint.
 *
 * @example
 * for (const { name, instances } of readCatalog()) console.log(name, instances.length);
 */
export function readCatalog(layout = findLayout(), only = []) {
    const names = specNames(layout);
    if (names.length === 0)
        throw new Error(`there are no specs in ${layout.specs}`);
    const wanted = only.map((name) => basename(name, ".qnt"));
    const unknown = wanted.find((name) => !names.includes(name));
    if (unknown !== undefined)
        throw new Error(`no spec is named ${unknown}; there are: ${names.join(", ")}`);
    return names
        .filter((name) => wanted.length === 0 || wanted.includes(name))
        .map((name) => readEntry(layout, name));
}
/** The file that declares an instance or a twin. */
export function sourceOf(entry, { kind }) {
    return kind === "violates" ? entry.twinsSource : entry.instancesSource;
}
/** A definition with no instances is no spec of its own, so one that has some must import it. */
function specNames(layout) {
    const [definitions, instances] = [layout.specs, join(layout.specs, "instances")];
    const files = quintFiles(instances);
    const shared = quintFiles(join(definitions, "lib")).map((file) => `lib/${file}`);
    for (const file of [...quintFiles(definitions), ...shared]) {
        const tagged = tagsOf(layout, `specs/${file}`);
        if (tagged.instances.length + tagged.scenarios.length > 0)
            throw new Error(`specs/${file}: tags belong in specs/instances/ and specs/twins/`);
    }
    const used = withImports(files.map((file) => join(instances, file)));
    for (const file of quintFiles(definitions)) {
        if (!files.includes(file) && !used.includes(join(definitions, file)))
            throw new Error(`specs/${file} has no @holds instance; add specs/instances/${file}`);
    }
    for (const file of quintFiles(join(definitions, "twins"))) {
        if (!files.includes(file))
            throw new Error(`specs/twins/${file} needs specs/instances/${file}`);
    }
    for (const file of files) {
        if (!existsSync(join(definitions, file)))
            throw new Error(`specs/instances/${file} needs specs/${file}`);
    }
    return files.map((file) => basename(file, ".qnt"));
}
function readEntry(layout, name) {
    const instancesSource = `specs/instances/${name}.qnt`;
    const twinsSource = `specs/twins/${name}.qnt`;
    const sound = tagsOf(layout, instancesSource);
    const broken = tagsOf(layout, twinsSource);
    if (sound.instances.some(({ kind }) => kind === "violates"))
        throw new Error(`${instancesSource}: a twin belongs in ${twinsSource}`);
    if (broken.scenarios.length > 0 || broken.instances.some(({ kind }) => kind !== "violates"))
        throw new Error(`${twinsSource}: what is not a twin belongs in ${instancesSource}`);
    if (!sound.instances.some(({ kind }) => kind === "holds"))
        throw new Error(`${instancesSource} has no @holds instance`);
    const instances = [...sound.instances, ...broken.instances];
    const twice = instances.find((a) => instances.some((b) => a !== b && a.module === b.module));
    if (twice)
        throw new Error(`${name} has two instances or twins named ${twice.module}`);
    const source = `specs/${name}.qnt`;
    return { name, source, instancesSource, twinsSource, instances, scenarios: sound.scenarios };
}
function tagsOf(layout, source) {
    const file = join(layout.root, source);
    return readTags(existsSync(file) ? readFileSync(file, "utf8") : "", source);
}
function quintFiles(directory) {
    if (!existsSync(directory))
        return [];
    return readdirSync(directory)
        .filter((file) => file.endsWith(".qnt") && !file.startsWith("."))
        .sort();
}
