import { statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { scanProject } from "../scan/scan.js";
import { InputError } from "../config/input-error.js";
import { loadConfig } from "../config/load.js";
import type { Config } from "../config/schema.js";
import { counted } from "../formats/wording.js";
import { applyPolicy, isPure, unprovenPurity } from "../policy/apply.js";
import { owners, type Located } from "../policy/owners.js";
import { ENGINE_FLAGS } from "../scan/engine-flags.js";
import type { Report } from "../types.js";
import type { Call } from "./flags.js";
import { progress } from "./terminal.js";
import { uncheckedNotes } from "./unchecked.js";

/** An audit of a project, with its config applied. */
export interface Survey {
  readonly report: Report;
  /** The same before any rule was applied. */
  readonly raw: Report;
  readonly config: Config;
  readonly includeDeps: boolean;
  readonly title: string;
  readonly notes: readonly string[];
  /** Reasons to fail that are not findings. */
  readonly failures: readonly string[];
}

export function requireDirectory(path = "."): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats === undefined) throw new InputError(`There is no directory ${path}.`);
  if (!stats.isDirectory()) throw new InputError(`${path} is not a directory.`);
  return path;
}

export async function survey(
  call: Call,
  directory: string,
  withDeps = false,
  followImports = !call.has("no-follow"),
): Promise<Survey> {
  const { draft, decode } = await loadConfig(directory, call.text("config"));
  const includeDeps =
    withDeps || call.has("include-deps") || call.has("deps-only") || draft.includeDeps === true;
  const { update, end } = progress(call.has("quiet"));
  const scan = async (deps: boolean): Promise<Report> =>
    scanProject(resolve(directory), {
      includeDeps: deps,
      followImports,
      exclude: draft.exclude ?? [],
      apis: draft.apis ?? [],
      onProgress: update,
    });

  try {
    const early = scan(includeDeps);
    for (const flag of ENGINE_FLAGS) process.getBuiltinModule("node:v8").setFlagsFromString(flag);
    // If a wrong config makes the scan fail, the config's error is the one to show.
    early.catch(() => {});
    const config = await decode();
    let raw = await early;
    const own = new Set(raw.packages.filter((info) => info.isProject).map((info) => info.name));
    if (!includeDeps && config.pure?.some((name) => !own.has(name))) {
      raw = projectAndPure(await scan(true), config);
    }

    const { report, allowed, unused } = applyPolicy(raw, config);
    const notes = [
      ...(allowed > 0 ? [`${counted(allowed, "finding")} allowed by the config.`] : []),
      ...uncheckedNotes(report),
      ...unused.flatMap((index) => {
        const rule = config.allow?.[index];
        // A rule about a dependency has had no chance to match unless those were read.
        const unread = !includeDeps && rule?.package !== undefined && !own.has(rule.package);
        const caveat = unread ? " Dependencies were not audited." : "";
        return `Allow rule ${index + 1} ("${rule?.reason}") matched nothing.${caveat}`;
      }),
    ];
    const root = raw.packages.find((info) => info.directory === ".");
    const title = root?.name ?? basename(resolve(directory));
    return {
      report,
      raw,
      config,
      includeDeps,
      title,
      notes,
      failures: unprovenPurity(report, config),
    };
  } finally {
    end();
  }
}

// Dependencies that were read only to judge the pure ones stay out of the findings.
function projectAndPure(report: Report, config: Config): Report {
  const ownerOf = owners(report);
  const keep = (item: Located): boolean =>
    ownerOf(item)?.isProject !== false || isPure(item, config);
  return {
    ...report,
    findings: report.findings.filter(keep),
    skipped: report.skipped.filter(keep),
  };
}
