import { pathToFileURL } from "node:url";
import type { Driver } from "@capward/conformance";
import { findDriver } from "../catalog/drivers.js";

export interface DriverModule {
  readonly default: Driver<unknown>;
  /** Why this system cannot replay the spec, if it cannot. */
  readonly whyNot?: () => string | undefined;
  /** How many random walks to take, where the usual number would be slow. */
  readonly walks?: number;
}

/** Imports a spec's compiled driver. A new `query` gives a new copy. */
export function importDriver(root: string, spec: string, query = ""): Promise<DriverModule> {
  return import(
    pathToFileURL(findDriver(root, spec).compiled).href + query
  ) as Promise<DriverModule>;
}

export async function loadDriver(root: string, spec: string, query = ""): Promise<Driver<unknown>> {
  return (await importDriver(root, spec, query)).default;
}
