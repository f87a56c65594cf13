import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Provides one directory for the projects of a whole run. */
export default function setup(project) {
  const scratch = mkdtempSync(join(tmpdir(), "capward-cli-"));
  project.provide("scratch", scratch);
  return () => rmSync(scratch, { recursive: true, force: true });
}
