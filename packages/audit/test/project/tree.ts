import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { write } from "../write.js";

/** Writes files to a directory that lasts for one test. */
export function tree(files) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "capward-project-")));
  onTestFinished(() => rmSync(root, { recursive: true }));
  return write(root, files);
}
