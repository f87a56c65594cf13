import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
// The analyser runs in child processes, which load the build.
import { audit } from "@capward/audit";
import { write } from "../write.js";

/** Audits a temporary project that has these files. */
export async function audited(files, options = {}) {
  const top = mkdtempSync(join(tmpdir(), "capward-"));
  try {
    return await audit(write(top, { "package.json": { name: "app" }, ...files }), options);
  } finally {
    rmSync(top, { recursive: true });
  }
}
