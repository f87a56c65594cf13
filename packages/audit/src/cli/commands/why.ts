import { InputError } from "../../config/input-error.js";
import { suggest } from "../../config/suggest.js";
import { publishFinding } from "../../finding/publish.js";
import { passesThrough } from "../../finding/trail.js";
import type { PackageInfo, Report } from "../../types.js";
import { SUMMARY_FORMATS, type Call } from "../flags.js";
import { emit, formatOf, renderPage } from "../output.js";
import { requireDirectory, survey } from "../survey.js";
import { asLines } from "../terminal.js";

export async function run(call: Call): Promise<[]> {
  const [name = "", directory] = call.operands;
  const format = formatOf(call, SUMMARY_FORMATS);
  const { raw } = await survey(call, requireDirectory(directory), true);
  const packages = raw.packages.filter((info) => info.name === name);
  if (packages.length === 0) {
    const hint = suggest(
      name,
      raw.packages.map((info) => info.name),
    );
    throw new InputError(`No package "${name}" is installed here.${hint}`);
  }

  const chains = packages.flatMap((copy) => chainsTo(copy, raw));
  const findings = raw.findings.filter((f) => f.package === name || passesThrough(f, name));
  const skipped = raw.skipped.filter((file) => file.package === name);
  if (format === "json") {
    await emit(
      call,
      JSON.stringify(
        { version: 1, package: name, chains, findings: findings.map(publishFinding), skipped },
        null,
        2,
      ),
    );
    return [];
  }
  const heading = [
    `${name} is here through:`,
    ...chains.map((chain) => `  ${chain.join(" → ")}`),
    "",
  ];
  const page = { report: { ...raw, findings, skipped }, title: name, notes: [] };
  await emit(call, asLines(heading) + (await renderPage(call, page)));
  return [];
}

/** The shortest chain from the project through each package that depends on `target`. */
function chainsTo(target: PackageInfo, { packages }: Report): string[][] {
  const label = ({ name, version }: PackageInfo): string => (version ? `${name}@${version}` : name);
  const byDirectory = new Map(packages.map((info) => [info.directory, info]));
  const reached = new Map(packages.filter((p) => p.isProject).map((p) => [p, [label(p)]]));
  const chains: string[][] = [];
  // A Map visits what is added while it is walked, which makes this breadth first.
  for (const [info, chain] of reached) {
    if (info === target) continue;
    for (const directory of info.dependencies) {
      const next = byDirectory.get(directory);
      if (next === target) chains.push([...chain, label(target)]);
      else if (next !== undefined && !reached.has(next)) reached.set(next, [...chain, label(next)]);
    }
  }
  return chains.length > 0 ? chains : [[label(target)]];
}
