// Replays one trace. Its folder names its spec, in traces/ as in build/failures/.
import { basename, dirname, resolve } from "node:path";
import { readTrace, replayTrace } from "@capward/conformance";
import { loadDriver } from "./load.js";

const [, , given] = process.argv;
try {
  if (given === undefined) throw new Error("Usage: npm run -s replay -- traces/SPEC/NAME.itf.json");
  const file = resolve(process.env["INIT_CWD"] ?? ".", given);
  const trace = readTrace(file);
  const { steps } = await replayTrace(await loadDriver(basename(dirname(file))), trace, {
    saveTo: false,
  });
  console.log(`${steps} steps conform`);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
