// The one place that loads the checker. It brings Quint and Z3, so only those who pass `spec` install it.
/* oxlint-disable no-restricted-imports */
import { createRequire } from "node:module";
import type * as Public from "@capward/checker";
import type * as Internal from "@capward/checker/internal";

export type Checker = typeof Public & typeof Internal;

function versionOf(manifest: string): string {
  return (createRequire(import.meta.url)(manifest) as { version: string }).version;
}

export async function loadChecker(): Promise<Checker> {
  const wanted = versionOf("@capward/conformance/package.json");
  const advice = `npm install --save-dev @capward/checker@${wanted}`;
  let found: string;
  try {
    found = versionOf("@capward/checker/package.json");
  } catch (cause) {
    throw new Error(`spec needs @capward/checker, which is not installed: ${advice}`, { cause });
  }
  // Its internal entry may change in any release.
  if (found !== wanted)
    throw new Error(`spec needs @capward/checker ${wanted}, not ${found}: ${advice}`);
  return { ...(await import("@capward/checker")), ...(await import("@capward/checker/internal")) };
}
