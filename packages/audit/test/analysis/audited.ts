import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
// The analyser runs in child processes, which load the build.
import { audit } from "@capward/audit";

/** Audits a temporary project that has these files. */
export async function audited(files, options = {}) {
  const top = mkdtempSync(join(tmpdir(), "capward-"));
  try {
    for (const [name, text] of Object.entries<any>({
      "package.json": '{ "name": "app" }',
      ...files,
    })) {
      mkdirSync(dirname(join(top, name)), { recursive: true });
      writeFileSync(join(top, name), text);
    }
    return await audit(top, options);
  } finally {
    rmSync(top, { recursive: true });
  }
}
