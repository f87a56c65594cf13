// Runs a shell in a folder of its own making, where the kernel holds it to a capability.
import { tmpdir } from "node:os";
import { join } from "node:path";
import { claimRoot, combine, dir, fs, sandbox } from "capward";

const { reason } = sandbox.support();
if (reason !== undefined) {
  console.log(`This system cannot confine a child: ${reason}.`);
  process.exit(0);
}

const root = claimRoot();
const files = root.grant("fs").within(dir(tmpdir()));
const starter = root.grant("process.spawn.confined");
root.seal();

const top = await fs.mkdtemp(files, join(tmpdir(), "capward-tour-"));
const work = join(top, "work");
await fs.mkdir(files, work);
await fs.writeFile(files, join(work, ".env"), "TOKEN=secret\n");
await fs.writeFile(files, join(top, "diary.txt"), "private\n");

const cap = combine(starter, files.within(dir(work, { except: ["**/.env"] })));
console.log("The shell may use its working directory, except for any .env.\n");
for (const script of ["echo hello > note.txt; cat note.txt", "cat .env", "cat ../diary.txt"]) {
  const { stdout, stderr } = await sandbox
    .execFile(cap, "sh", ["-c", script], { cwd: work })
    .catch((failure: unknown) => failure as { stdout: string; stderr: string });
  console.log(`  $ ${script}\n  ${(stdout + stderr).trim()}`);
}
await fs.rm(files, top, { recursive: true });
