// First, since Quint may crash as it loads.
import { types } from "node:util";
import "./quint/parser-version.js";
import { resolve } from "node:path";
import { USAGE, parseRequest, type Request } from "./command/arguments.js";
import { save, saveCover } from "./command/files.js";
import { jsonReport, textReport, withProgress } from "./command/report.js";
import { formatTrace } from "./itf/trace.js";
import { printable } from "./printable.js";
import { loadSpec } from "./quint/spec.js";
import { explore } from "./search/explore.js";

const EXIT = { holds: 0, violated: 1, badInput: 2, incomplete: 3 };

function run(request: Request): number {
  const base = process.cwd();
  const spec = loadSpec(request.file, base);
  const result = withProgress((onProgress) => explore(spec, { ...request.options, onProgress }));
  const file = resolve(base, request.out ?? `build/explore/${result.main}.counterexample.itf.json`);
  if (result.verdict === "violated") {
    const { trace, invariant } = result.counterexample;
    save(file, formatTrace(trace, { status: "violation", invariant }));
  }
  if (request.graph !== undefined || request.cover !== undefined) {
    if (result.verdict === "holds") {
      const graph = result.graph();
      if (request.graph !== undefined)
        save(resolve(base, request.graph), `${JSON.stringify(graph)}\n`);
      if (request.cover !== undefined) saveCover(resolve(base, request.cover), graph);
    } else console.error("No graph or cover is written: the search stopped early.");
  }
  process.stdout.write(`${(request.json ? jsonReport : textReport)(result, file)}\n`);
  return EXIT[result.verdict];
}

try {
  const request = parseRequest(process.argv.slice(2));
  if (request) {
    // Quint's q::debug prints with console.log, which would break the JSON.
    console.log = console.error;
    process.exitCode = run(request);
  } else console.log(USAGE);
} catch (error) {
  console.error(
    `explore: ${printable(types.isNativeError(error) ? error.message : String(error))}`,
  );
  process.exitCode = EXIT.badInput;
}
