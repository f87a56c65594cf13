import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dir } from "capward";
import { testRoot } from "capward/testing";
import { onTestFinished } from "vitest";

/** A file inside a scope, a file outside it, and a capability to read within the scope. */
export function workspace() {
  const top = realpathSync(mkdtempSync(join(tmpdir(), "capward-")));
  onTestFinished(() => rmSync(top, { recursive: true }));
  const area = join(top, "area");
  const inside = join(area, "open.txt");
  const outside = join(top, "closed.txt");
  mkdirSync(area);
  writeFileSync(inside, "open");
  writeFileSync(outside, "closed");
  return { top, area, inside, outside, cap: testRoot().grant("fs.read").within(dir(area)) };
}
