import { pathToFileURL } from "node:url";
import type { Driver } from "@capward/conformance";
import { findDriver } from "../catalog/drivers.js";

/** Imports a spec's compiled driver. A new `query` gives a new copy. */
export async function loadDriver(root: string, spec: string, query = ""): Promise<Driver<unknown>> {
  const url = pathToFileURL(findDriver(root, spec).compiled).href + query;
  return ((await import(url)) as { default: Driver<unknown> }).default;
}
