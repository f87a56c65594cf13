import type { Module } from "../link/modules.js";
import { owners } from "../policy/owners.js";
import type { Finding, Reach, Report, Skipped } from "../types.js";
import { unusedBrowserBuilds } from "./browser-builds.js";
import { Catalogue, type Contents } from "./contents.js";
import { loadsUnseen } from "./guesses.js";
import { roleOfPath } from "./names.js";
import { later, REACHES } from "./order.js";
import { spread } from "./spread.js";
import { roleOfPackage } from "./starts.js";

/** The report, with a `reach` on each finding and skipped file. `root` is the audited directory. */
export function markReach(root: string, report: Report, modules: readonly Module[]): Report {
  if (report.findings.length + report.skipped.length === 0) return report;
  const catalogue = new Catalogue(root, report.packages, modules);
  const byFile = new Map(modules.map((module) => [module.source.file, module]));
  const ownerOf = owners(report);
  const contentsOf = (item: Finding | Skipped): Contents | undefined => {
    const info = ownerOf(item);
    return info && catalogue.of(info);
  };

  // Nothing is known of what a skipped file imports.
  const loaders = new Set(report.skipped.flatMap(({ file }) => byFile.get(file) ?? []));
  const installers = new Set<Contents>();
  for (const finding of report.findings) {
    const module = byFile.get(finding.file);
    if (module && loadsUnseen(finding, module.source.owner.isProject)) loaders.add(module);
    const installer = finding.permission === "install-script" ? contentsOf(finding) : undefined;
    if (installer) installers.add(installer);
  }
  const reached = spread(catalogue, loaders, installers);

  /** For what no import leads to, such as an addon, which often has a package to itself. */
  const reachAround = (contents: Contents): Reach => {
    const { directory } = contents.info;
    const users = catalogue.all.filter(({ info }) => info.dependencies.includes(directory));
    const around = [contents, ...(contents.code().length === 0 ? users : [])];
    const found = new Set(around.map((one) => reached.packages.get(one)));
    return REACHES.find((reach) => found.has(reach)) ?? "unloaded";
  };
  const isForBrowsers = unusedBrowserBuilds(catalogue);
  const reachOf = (item: Finding | Skipped): Reach => {
    if ("subject" in item && isForBrowsers(item)) return "unloaded";
    const module = byFile.get(item.file);
    if (module) return reached.modules.get(module) ?? "unloaded";
    const contents = contentsOf(item);
    if (!contents) return "entry";
    const base = roleOfPackage(contents);
    if ("permission" in item && item.permission === "install-script")
      return base === "test" ? base : "install";
    if (!contents.info.isProject) return reachAround(contents);
    return later(base, roleOfPath(contents.pathOf(item.file)) ?? "entry");
  };
  return {
    ...report,
    findings: report.findings.map((finding) => ({ ...finding, reach: reachOf(finding) })),
    skipped: report.skipped.map((file) => ({ ...file, reach: reachOf(file) })),
  };
}
