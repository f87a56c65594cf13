import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { printable } from "@capward/checker/internal";
import { runApalache } from "./apalache/run.js";
import { proveLaws } from "./laws/prove.js";
import { weaken } from "./laws/weaken.js";
import { findLayout } from "./layout.js";
import { checkOperations } from "./operations/check.js";
import { runQuintVerify } from "./quint-verify/run.js";
import { conform } from "./replay/conform.js";
import { runPipeline } from "./run/pipeline.js";
import { fullTable } from "./table/full.js";
import { quickTable } from "./table/quick.js";

const USAGE = `Usage: node tools/verify/dist/cli.js COMMAND

  check [SPEC...]   check specs, and that traces/ is current
  traces [SPEC...]  check specs, and rewrite traces/
  conform [SPEC...] check specs, and replay them; in a package's directory, its own
  verify [SPEC...]  run quint verify against the checker's server
  apalache [--if-installed | --download] [SPEC...]
                    run quint verify against Apalache
  prove [SPEC...]   prove the laws without bounds, and refute their twins
  weaken [SPEC...]  drop each guard and each effect of a definition, and see it noticed
  operations        check operations.json against exports, graphs and drivers
  table             print what was checked, and keep it in build/table.txt

With --quick, check, conform, verify, prove and table do only what npm test does.`;

function print(text: string): void {
  console.log(printable(text));
}

async function run([command, ...words]: string[]): Promise<number> {
  const isQuick = words.includes("--quick");
  const only = words.filter((word) => word !== "--quick");
  if (command === "check" || command === "traces") {
    const mode = command === "traces" ? "rewrite" : isQuick ? "quick" : "full";
    return (await runPipeline(findLayout(), { only, mode }, print)).length === 0 ? 0 : 1;
  }
  if (command === "conform") return (await conform(findLayout(), only, isQuick, print)) ? 0 : 1;
  if (command === "verify")
    return (await runQuintVerify(findLayout(), only, isQuick, print)) ? 0 : 1;
  if (command === "apalache") return (await runApalache(findLayout(), only, print)) ? 0 : 1;
  if (command === "prove") return (await proveLaws(findLayout(), only, isQuick, print)) ? 0 : 1;
  if (command === "weaken") return weaken(findLayout(), only, print) ? 0 : 1;
  if (command === "operations" && only.length === 0)
    return (await checkOperations(findLayout(), print)) ? 0 : 1;
  if (command === "table" && only.length === 0) {
    const layout = findLayout();
    const { text, complete } = (isQuick ? quickTable : fullTable)(layout);
    print(text);
    mkdirSync(layout.build, { recursive: true });
    writeFileSync(join(layout.build, "table.txt"), `${printable(text)}\n`);
    return complete ? 0 : 1;
  }
  print(USAGE);
  return command === "--help" ? 0 : 2;
}

try {
  process.exitCode = await run(process.argv.slice(2));
} catch (error) {
  print(`FAIL ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
}
