import { dispatch } from "./dispatch.js";
import { auditCommands } from "./rows.js";

/**
 * Runs the command line and resolves to its exit code, once all output is written.
 * After a wrong config a scan may still be running, so end the process with that code.
 *
 * @example
 * process.exit(await main(["audit", "--fail-on", "high"]));
 */
export async function main(
  args: readonly string[],
  program: "capward" | "capward-audit" = "capward",
): Promise<number> {
  const purpose = "Shows what code can do to files, the network and processes, without running it.";
  return dispatch({ program, purpose, commands: auditCommands(program) }, args);
}
