import { pathToFileURL } from "node:url";
import { findDriver } from "../catalog/drivers.js";
/** Imports a spec's compiled driver. A new `query` gives a new copy. */
export function importDriver(root, spec, query = "") {
    return import(pathToFileURL(findDriver(root, spec).compiled).href + query);
}
export async function loadDriver(root, spec, query = "") {
    return (await importDriver(root, spec, query)).default;
}
