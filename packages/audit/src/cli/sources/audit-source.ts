import { rmSync, statSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { scanProject } from "../../scan/scan.js";
import { InputError } from "../../config/input-error.js";
import { filterReport } from "../../policy/filter.js";
import type { Report } from "../../types.js";
import type { Call } from "../flags.js";
import { filterOf } from "../selection.js";
import { progress } from "../terminal.js";
import { download, isRegistrySpec } from "./download.js";

/** Audits both operands as published packages. Neither one's config has a say. */
export async function auditPair(call: Call): Promise<[Report, Report]> {
  const filter = filterOf(call);
  const [a = "", b = ""] = call.operands;
  const quiet = call.has("quiet");
  return [
    filterReport(await auditSource(a, quiet), filter),
    filterReport(await auditSource(b, quiet), filter),
  ];
}

async function auditSource(source: string, quiet: boolean): Promise<Report> {
  const scan = (directory: string): Promise<Report> => {
    const { update, end } = progress(quiet);
    return scanProject(resolve(directory), { isPackage: true, onProgress: update }).finally(end);
  };
  const stats = statSync(source, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return scan(source);
  if (stats === undefined && !isRegistrySpec(source)) {
    throw new InputError(`"${source}" is not a folder, a tarball or name@version.`);
  }

  const { unpack } = await import("./unpack.js");
  return inScratch(async (scratch) => {
    const tarball = stats === undefined ? await download(source, scratch) : source;
    const { directory, links } = await unpack(tarball, join(scratch, "package"));
    const report = await scan(directory);
    const name = report.packages.find((info) => info.directory === ".")?.name ?? source;
    const reason = "a link or device in a tarball is not unpacked";
    const skipped = links.map((file) => ({ package: name, file, reason }));
    return { ...report, skipped: [...report.skipped, ...skipped] };
  });
}

async function inScratch<T>(work: (directory: string) => Promise<T>): Promise<T> {
  const directory = await mkdtemp(join(tmpdir(), "capward-"));
  const remove = (): void => rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  const interrupt = (signal: NodeJS.Signals): void => {
    remove();
    process.kill(process.pid, signal);
  };
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  try {
    return await work(directory);
  } finally {
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
    remove();
  }
}
