import { existsSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
/** The directory of each package that has drivers. */
export function packagesWithDrivers(root) {
    const top = join(root, "packages");
    return (existsSync(top) ? readdirSync(top) : [])
        .map((name) => join(top, name))
        .filter((directory) => existsSync(join(directory, "drivers")));
}
/** The directory of the package that holds a spec's driver, if one does. */
export function ownerOf(root, spec) {
    const owners = packagesWithDrivers(root).filter((directory) => existsSync(join(directory, "drivers", `${spec}.ts`)));
    if (owners.length > 1)
        throw new Error(`${spec} has more than one driver, in ${owners.join(" and ")}`);
    return owners[0];
}
export function findDriver(root, spec) {
    const owner = ownerOf(root, spec);
    if (owner === undefined)
        throw new Error(`${spec} has no driver: add packages/PACKAGE/drivers/${spec}.ts`);
    return {
        owner,
        source: join(owner, "drivers", `${spec}.ts`),
        // tsconfig.drivers.json mirrors packages/ under each drivers/dist.
        compiled: join(owner, "drivers/dist", basename(owner), "drivers", `${spec}.js`),
    };
}
