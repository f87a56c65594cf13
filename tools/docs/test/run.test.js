import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { sandbox } from "capward";
import { expect, onTestFinished, test } from "vitest";
import { read, root } from "./pages.js";

test.runIf(sandbox.support().supported)(
  "capward run prints the hint that its page shows",
  () => {
    const { code } = read("docs/sandbox/run.md").blocks.find((one) => one.code.startsWith("$ "));
    const [command, ...output] = code.trimEnd().split("\n");
    const top = realpathSync(mkdtempSync(join(tmpdir(), "capward-manual-")));
    onTestFinished(() => rmSync(top, { recursive: true }));
    for (const name of ["work/src/notes.txt", "work/out/old", "home/.ssh/config"]) {
      mkdirSync(dirname(join(top, name)), { recursive: true });
      writeFileSync(join(top, name), "");
    }
    symlinkSync(join(root, "packages/capward/bin/capward.js"), join(top, "capward"));
    const { stderr } = spawnSync("sh", ["-c", command.slice(2)], {
      cwd: join(top, "work"),
      env: { HOME: join(top, "home"), PATH: `${top}:${process.env.PATH}` },
      encoding: "utf8",
    });
    expect(stderr.trimEnd().split("\n")).toEqual(output);
  },
  60_000,
);
