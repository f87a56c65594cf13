import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { systemFiles } from "./debian.js";
import { cached, ROOT, run } from "./host.js";
import { neededBy, type Lock } from "./lock.js";
import type { Target } from "./target.js";

const GUARDS = "packages/sandbox/test/guards";
const IMPORTED = ["vitest", "@capward/sandbox", "@capward/runtime"];

function fromNpm(spec: string): string {
  return cached(spec, (directory) => {
    const tarball = run("npm", ["pack", "--silent", spec], directory).trim();
    run("tar", ["--extract", "--strip-components=1", "--file", tarball], directory);
    fs.rmSync(join(directory, tarball));
  });
}

function copy(from: string, to: string): void {
  fs.mkdirSync(dirname(to), { recursive: true });
  run("cp", ["--archive", "--no-target-directory", from, to]);
}

function addProject(project: string, { arch }: Target): void {
  const lock: { packages: Lock } = JSON.parse(fs.readFileSync(`${ROOT}/package-lock.json`, "utf8"));
  const imported = IMPORTED.map((name) => `node_modules/${name}`);
  for (const [path, { cpu, version }] of neededBy(lock.packages, imported, arch)) {
    const name = path.replace(/.*node_modules\//, "");
    const isForeign = cpu !== undefined && !cpu.includes(process.arch);
    copy(isForeign ? fromNpm(`${name}@${version}`) : join(ROOT, path), join(project, path));
  }
  for (const name of ["package.json", "tsconfig.base.json"])
    copy(join(ROOT, name), join(project, name));
}

/** With the flags of `compile` in the guards' setup.ts, which takes these in place of its own. */
function addProbes(probes: string, { compiler }: Target): void {
  for (const file of fs.readdirSync(join(ROOT, GUARDS)).filter((name) => name.endsWith(".c"))) {
    const program = join(probes, basename(file, ".c"));
    run(compiler, ["-w", "-pthread", "-o", program, join(ROOT, GUARDS, file)]);
  }
}

/** Makes the guest's disk in `directory`. It is ext4, since tmpfs lacks things that tests try. */
export function makeDisk(directory: string, target: Target, vitestArgs: string[]): string {
  const [root, disk] = [join(directory, "root"), join(directory, "disk")];
  run("cp", ["--archive", "--link", systemFiles(target), root]);
  for (const name of ["dev", "out", "probes", "proc", "root", "sys", "tmp"])
    fs.mkdirSync(join(root, name), { recursive: true });
  fs.chmodSync(join(root, "tmp"), 0o1777);
  const node = fromNpm(`node-linux-${target.arch}@${process.versions.node}`);
  copy(join(node, "bin/node"), join(root, "usr/local/bin/node"));
  copy(join(import.meta.dirname, "../init.sh"), join(root, "init"));
  addProject(join(root, "project"), target);
  addProbes(join(root, "probes"), target);
  copy(join(import.meta.dirname, "../guest.config.js"), join(root, "project/guest.config.js"));
  const args = ["run", "--config=/project/guest.config.js", "--configLoader=native", ...vitestArgs];
  fs.writeFileSync(join(root, "arguments"), args.join("\0"));
  run("mke2fs", ["-q", "-t", "ext4", "-O", "^has_journal", "-d", root, disk, "2G"]);
  return disk;
}

/** A file that the guest left in /out. It is empty if there is none. */
export function outputOf(disk: string, name: string): string {
  return run("debugfs", ["-R", `cat /out/${name}`, disk]).trim();
}
