// Served calls against the kernel's own, on twin directories. They differ on purpose in these ways:
//
// - The owner judges and acts by a file's whole real path. So a path fails if it starts in a removed
//   directory, lies below one that may not be searched, or is longer than 4,095 bytes in all.
// - `RENAME_WHITEOUT`, a device from `mknod` and a set-id file of root's are refused: each could
//   give more than the grant does.
// - `O_TMPFILE` fails with `EOPNOTSUPP` where the grant does not cover a file of any name, so that
//   the program falls back on a name that can be judged.
// - `linkat` with `AT_EMPTY_PATH` works for any descriptor, as a link through /proc does anyway.
// - A signal to a process of many threads ends the open of a FIFO with `EINTR` even under
//   `SA_RESTART`: the owner cannot tell which thread the kernel chose.
// - If another thread takes the last descriptor during an open, the file may be created or emptied
//   before `EMFILE`: the owner can look for a free number, and cannot reserve it.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { dirname } from "node:path";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { sandbox } from "@capward/sandbox";
import * as c from "../../src/kernel/constants.js";
import { capFor } from "../guards/modes.mjs";
import { canConfine, compile, temporary } from "../guards/setup.js";

const SEED = Number(process.env.SEED ?? 1);
const [SEQUENCES, LENGTH] = [120, 40];
const any = fc.constantFrom;
const name = any("d", "d", "f", "l", "n", "n", "m");
const part = fc.oneof({ arbitrary: name, weight: 5 }, any(".", ".."));
const parts = fc.oneof(
  { arbitrary: fc.tuple(name), weight: 2 },
  fc.array(part, { minLength: 1, maxLength: 3 }),
);
const path = fc
  .tuple(parts, any("", "", "", "", "", "/"))
  .map(([list, end]) => list.join("/") + end);
// No text climbs by more than one level, and each sequence has a spare level above it.
const linkText = any("d", "f", "l", "n", "d/", "f/", "n/", "d/f", "l/n", ".", "..", "../f");
const slot = any(-1, -1, 0, 1);
const often = [c.O_CREAT, c.O_TRUNC, c.O_APPEND, c.O_CLOEXEC];
const seldom = [c.O_EXCL, c.O_NOFOLLOW, c.O_DIRECTORY, c.O_NONBLOCK];
const openFlags = fc.oneof(
  {
    weight: 5,
    arbitrary: fc
      .tuple(
        any(0, c.O_WRONLY, c.O_RDWR),
        fc.subarray(often),
        fc.subarray(seldom, { maxLength: 2 }),
      )
      .map((bits) => bits.flat().reduce((a, b) => a | b)),
  },
  any(0, c.O_WRONLY, c.O_RDWR, c.O_RDWR | c.O_EXCL).map(
    (bits) => bits | c.O_TMPFILE | c.O_DIRECTORY,
  ),
  any(0, c.O_PATH, c.O_PATH | c.O_NOFOLLOW),
);
const [modes, nofollow] = [any(0o777, 0o700, 0o555, 0o1755), any(0, c.AT_SYMLINK_NOFOLLOW)];
const line = (call, number, second = any(".")) =>
  fc.tuple(any(call), slot, path, slot, second, number).map((words) => words.join(" "));
const CALLS = {
  open: line("open", openFlags),
  mkdir: line("mkdir", modes),
  mknod: line("mknod", any(0o100666, 0o444)),
  symlink: line("symlink", any(0), linkText),
  unlink: line("unlink", any(0, c.AT_REMOVEDIR)),
  link: line("link", any(0, c.AT_SYMLINK_FOLLOW), path),
  flink: line("flink", any(0, 1, 2)),
  rename: line("rename", any(0, 0, 1, 2, 2, 3), path),
  chmod: line("chmod", modes),
  fchmod: line("fchmod", modes),
  chown: line("chown", nofollow),
  times: line("times", nofollow),
  access: line("access", nofollow),
  truncate: line("truncate", any(0, 3)),
};
const call = fc.oneof(...Object.values(CALLS), CALLS.open, CALLS.open, CALLS.open, CALLS.rename);

function treeOf(top: string): string[] {
  const format = "%P %M %n %l";
  const args = [top, "-type", "f", "-printf", `${format} %s\n`, "-o", "-printf", `${format}\n`];
  return execFileSync("find", args, { encoding: "utf8" }).split("\n").sort();
}

describe.runIf(canConfine())("generated calls", () => {
  let program: string;
  beforeAll(() => void (program = compile("../files/sequences")));

  async function run(lines: string[], args: string[], mode?: string) {
    const cwd = temporary();
    for (let i = 0; i < SEQUENCES; i++) {
      fs.mkdirSync(`${cwd}/${i}/in/d`, { recursive: true });
      for (const file of ["f", "d/f"]) fs.writeFileSync(`${cwd}/${i}/in/${file}`, file);
      fs.symlinkSync(["d", "f", "n"][i % 3], `${cwd}/${i}/in/l`);
    }
    const child = mode
      ? sandbox.spawn(capFor(mode, cwd, [dirname(program)]), program, args, { cwd })
      : spawn(program, args, { cwd });
    child.stdin!.end(lines.join("\n"));
    const [output, [code]] = await Promise.all([text(child.stdout!), once(child, "close")]);
    const tree = treeOf(cwd);
    execFileSync("chmod", ["-R", "u+w", cwd]);
    expect(code).toBe(0);
    return { results: output.trimEnd().split("\n"), tree };
  }

  test.for([
    { mode: "patterns", args: [], seed: SEED },
    { mode: "a custom scope", args: ["powerless"], seed: SEED + 1 },
  ])("end as the kernel's own do, with $mode and seed $seed", async ({ mode, args, seed }) => {
    const lines = fc
      .sample(call, { seed, numRuns: SEQUENCES * LENGTH, unbiased: true })
      .flatMap((one, i) => (i % LENGTH ? [one] : [`begin -1 ${i / LENGTH} -1 . 0`, one]));
    const [plain, served] = await Promise.all([run(lines, args), run(lines, args, mode)]);

    // After a difference the twins are no longer alike, so only a sequence's first one counts.
    const differences = new Map();
    lines.forEach((one, i) => {
      const sequence = Math.floor(i / (LENGTH + 1));
      if (plain.results[i] !== served.results[i] && !differences.has(sequence))
        differences.set(
          sequence,
          `${sequence}: ${one}: ${served.results[i]}, not ${plain.results[i]}`,
        );
    });
    expect([...differences.values()]).toEqual([]);
    expect(served.tree).toEqual(plain.tree);
    const passed = lines.filter((_, i) => plain.results[i].endsWith("ok"));
    expect(new Set(passed.map((one) => one.split(" ")[0]))).toEqual(
      new Set(["begin", ...Object.keys(CALLS)]),
    );
  });
});
