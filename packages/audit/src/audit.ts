import { publish } from "./finding/publish.js";
import type { AuditOptions, Report } from "./published.js";
import { scanProject } from "./scan/scan.js";

/**
 * Finds what the code in a directory can do without a capability. It runs none of that code.
 *
 * @example
 * const { findings, skipped } = await audit(".", { includeDeps: true });
 */
export async function audit(directory: string, options: AuditOptions = {}): Promise<Report> {
  return publish(await scanProject(directory, options));
}
