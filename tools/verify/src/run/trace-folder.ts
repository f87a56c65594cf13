import {
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import type { Layout } from "../layout.js";
import type { TraceFiles } from "../results.js";

const MAX_BYTES = 2_000_000;
const ADVICE = "run `npm run traces`";

/** How `traces/<spec>/` differs from what the spec gives now, or from a part of that. */
export function compareTraces(
  layout: Layout,
  spec: string,
  traces: TraceFiles,
  isPart: boolean,
): string[] {
  const folder = layout.tracesOf(spec);
  const present = existsSync(folder) ? readdirSync(folder) : [];
  return [...new Set([...Object.keys(traces), ...present])].sort().flatMap((name) => {
    const problem = (what: string): string[] => [`traces/${spec}/${name} is ${what}; ${ADVICE}`];
    if (!Object.hasOwn(traces, name)) return isPart ? [] : problem("extra");
    if (!present.includes(name)) return problem("missing");
    return readFileSync(join(folder, name), "utf8") === traces[name] ? [] : problem("stale");
  });
}

export function writeTraces(layout: Layout, spec: string, traces: TraceFiles): void {
  const folder = layout.tracesOf(spec);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(traces)) writeFileSync(join(folder, name), text);
}

/** Reports, or removes, the folders of specs that no longer exist. */
export function sweepTraces(layout: Layout, specs: readonly string[], remove: boolean): string[] {
  if (!existsSync(layout.traces)) return [];
  const orphans = readdirSync(layout.traces, { withFileTypes: true })
    .filter((entry) =>
      entry.isDirectory() ? !specs.includes(entry.name) : entry.name.endsWith(".itf.json"),
    )
    .map(({ name }) => name);
  if (!remove) return orphans.map((name) => `traces/${name} belongs to no spec; ${ADVICE}`);
  for (const name of orphans) rmSync(join(layout.traces, name), { recursive: true });
  return [];
}

export function checkTraceSize(layout: Layout): string[] {
  if (!existsSync(layout.traces)) return [];
  const bytes = readdirSync(layout.traces, { recursive: true, encoding: "utf8" })
    .map((name) => statSync(join(layout.traces, name)))
    .reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);
  return bytes < MAX_BYTES ? [] : [`traces/ holds ${bytes} bytes; it must stay under 2 MB`];
}
