// Puts each fault into a copy of the source, and fails unless conformance catches it.
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { findLayout } from "../layout.js";
import { replayArguments } from "../replay/processes.js";
import { FAULTS } from "./faults.js";
import { build, copyInto, emit, ROOT } from "./sandbox.js";

const sandbox = join(ROOT, "build/faults");
rmSync(sandbox, { recursive: true, force: true });
copyInto(sandbox);
build(sandbox);
// With a root of its own, the copy's failures do not touch the real results.
writeFileSync(join(sandbox, "package.json"), '{ "workspaces": [] }');
const graphs = [...new Set(["uses", ...FAULTS.map(({ spec }) => spec)])].map((spec) =>
  relative(ROOT, findLayout(ROOT).buildOf(spec)),
);
for (const part of ["specs", "traces", ...graphs])
  cpSync(join(ROOT, part), join(sandbox, part), { recursive: true });

/** Whether the spec's replay diverged. A crash is not a catch. */
function diverges(spec: string): boolean {
  const args = replayArguments([spec]);
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: sandbox, encoding: "utf8" });
  if (status === 0 || /diverged at/.test(stderr)) return status !== 0;
  throw new Error(`The replay of ${spec} could not run:\n${stderr}`);
}

if (diverges("uses")) throw new Error("The copy fails without any fault.");
let missed = 0;
for (const { law, name, file, right, wrong, spec } of FAULTS) {
  const path = join(sandbox, "packages", file);
  const workspace = join(sandbox, "packages", file.split("/")[0] ?? "");
  const source = readFileSync(path, "utf8");
  if (!source.includes(right))
    throw new Error(
      `${file} no longer has \`${right}\`. Update tools/verify/src/mutation/faults.ts.`,
    );
  writeFileSync(
    path,
    source.replace(right, () => wrong),
  );
  emit(workspace);
  const isCaught = diverges(spec);
  console.log(`${isCaught ? "caught" : "MISSED"} by ${spec}: law ${law}, ${name}`);
  if (!isCaught) missed++;
  writeFileSync(path, source);
  emit(workspace);
}
rmSync(sandbox, { recursive: true });
process.exitCode = missed > 0 ? 1 : 0;
