import { existsSync } from "node:fs";
import type { Driver } from "@capward/conformance";

/** The driver of `specs/<spec>.qnt` is the default export of `src/specs/<spec>.ts`. */
export async function loadDriver(spec: string): Promise<Driver<unknown>> {
  const url = new URL(`./specs/${encodeURIComponent(spec)}.js`, import.meta.url);
  if (!existsSync(url))
    throw new Error(`${spec} has no driver: add tools/drivers/src/specs/${spec}.ts`);
  return ((await import(url.href)) as { default: Driver<unknown> }).default;
}
