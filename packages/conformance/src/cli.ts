import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs, types } from "node:util";
import { replayTrace } from "./check/replay-trace.js";
import type { Driver } from "./driver.js";
import { readTrace } from "./itf/trace.js";
import { ConformanceError } from "./report/conformance-error.js";
import { printable } from "./report/printable.js";

const USAGE = `Usage: capward-replay DRIVER_MODULE TRACE [--seed N]

Replays an ITF trace on the driver that DRIVER_MODULE exports by default.
The module may be JavaScript or TypeScript.
Exit status: 0 if it conforms, 1 if it diverges, 2 if it could not be run.`;

async function load(file: string): Promise<unknown> {
  // TypeScript's own imports name `driver.ts` as `driver.js`.
  const path = [file, file.replace(/\.([cm]?)js$/, ".$1ts")].find((name) => existsSync(name));
  if (path === undefined) throw new Error(`${file}: there is no such driver module`);
  if (!/\.([cm]?ts|tsx)$/.test(path)) return import(pathToFileURL(resolve(path)).href);
  // Node 20 cannot load TypeScript, and later versions load only part of the language.
  const { createJiti } = await import("jiti");
  return createJiti(import.meta.url, { fsCache: false }).import(resolve(path));
}

async function loadDriver(file: string): Promise<Driver<unknown>> {
  const module = (await load(file)) as {
    default?: Partial<Driver<unknown>>;
  };
  if (typeof module.default?.start !== "function" || !module.default.actions) {
    throw new TypeError(`${file}: the default export must be a driver, with start and actions`);
  }
  return module.default as Driver<unknown>;
}

/** Runs `capward-replay` and gives its exit status. */
export async function main(args: string[]): Promise<number> {
  try {
    const { values, positionals } = parseArgs({
      args,
      allowPositionals: true,
      options: { seed: { type: "string" }, help: { type: "boolean", short: "h" } },
    });
    if (values.help) {
      console.log(USAGE);
      return 0;
    }
    const [driverFile, traceFile, extra] = positionals;
    if (driverFile === undefined || traceFile === undefined || extra !== undefined) {
      console.error(USAGE);
      return 2;
    }
    const { seed = "1" } = values;
    if (!/^-?\d+$/.test(seed)) throw new RangeError(`--seed must be an integer, not "${seed}"`);
    const trace = readTrace(traceFile);
    const driver = await loadDriver(driverFile);
    const { steps } = await replayTrace(driver, trace, { seed: Number(seed), saveTo: false });
    console.log(printable(`${traceFile}: conforms, ${steps} ${steps === 1 ? "step" : "steps"}`));
    return 0;
  } catch (error) {
    if (!(error instanceof ConformanceError)) {
      console.error(printable(types.isNativeError(error) ? error.message : String(error)));
      return 2;
    }
    console.error(error.message);
    const stack = types.isNativeError(error.cause) ? error.cause.stack : undefined;
    if (stack) console.error(`\n${stack.split("\n").map(printable).join("\n")}`);
    return error.divergence ? 1 : 2;
  }
}
