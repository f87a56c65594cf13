// The process in which one engine works, so that the server can stop it at any moment.
import { types } from "node:util";
import "../quint/parser-version.js";
import { checkWithExplorer } from "../bounded/explorer.js";
import { checkWithZ3 } from "../bounded/z3.js";
import { withZ3 } from "../proof/z3.js";
import { SpecError } from "../spec-error.js";
import type { Attempt } from "./answer.js";
import { readRequest } from "./request.js";
import type { Report } from "./workers.js";

// WebAssembly never gives memory back.
const REUSABLE_BYTES = 2 ** 30;

const usesZ3 = process.argv[2] === "z3";

async function attempt(config: string): Promise<Attempt> {
  let request;
  try {
    request = readRequest(config);
  } catch (error) {
    return { verdict: "unknown", reason: "error", cause: `bad request: ${messageOf(error)}` };
  }
  const { spec, query } = request;
  if (usesZ3) await withZ3(() => Promise.resolve());
  report({ kind: "started" });
  try {
    return { ...(usesZ3 ? await checkWithZ3(spec, query) : checkWithExplorer(spec, query)), query };
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    return { verdict: "unknown", reason: "error", cause: error.message, query };
  }
}

function messageOf(error: unknown): string {
  return types.isNativeError(error) ? error.message : String(error);
}

function report(message: Report): void {
  process.send?.(message);
}

process.on("disconnect", () => process.exit());
process.on("message", (config: string) => {
  attempt(config).then(
    (result) => report({ kind: "done", result, spent: process.memoryUsage.rss() > REUSABLE_BYTES }),
    (error: unknown) => {
      const cause = `it failed: ${messageOf(error)}`;
      report({ kind: "done", result: { verdict: "unknown", reason: "limit", cause }, spent: true });
    },
  );
});
