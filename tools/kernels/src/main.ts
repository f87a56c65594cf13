// `npm run kernels -- SERIES PROCESSOR [VITEST ARGUMENTS]`
import { rmSync } from "node:fs";
import { kernelImage } from "./debian.js";
import { makeDisk, outputOf } from "./disk.js";
import { boot } from "./guest.js";
import { checkPrerequisites, scratch } from "./host.js";
import { summarize } from "./summary.js";
import { parseTarget } from "./target.js";

async function testGuards([series, arch, ...vitestArgs]: string[]): Promise<boolean> {
  const target = parseTarget(series, arch);
  checkPrerequisites(target);
  const kernel = kernelImage(target);
  const directory = scratch();
  try {
    const disk = makeDisk(directory, target, vitestArgs);
    await boot(target, kernel, disk);
    const { lines, ok } = summarize({
      uname: outputOf(disk, "uname"),
      report: outputOf(disk, "report.json"),
      status: outputOf(disk, "status"),
    });
    console.log(lines.join("\n"));
    return ok;
  } finally {
    rmSync(directory, { recursive: true });
  }
}

try {
  process.exitCode = (await testGuards(process.argv.slice(2))) ? 0 : 1;
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
}
