import { release } from "node:os";
import { parseArgs } from "node:util";
import { checkAudit, type BrokenLibraries } from "./audit.js";
import { checkPaths } from "./paths.js";
import { asJson, asText, type Report } from "./report.js";
import { checkSandbox } from "./sandbox.js";

const HELP = `Show what works on this machine, and how to fix what does not.
It checks the sandbox, by starting a child, and race-free paths and the audit.

Usage: capward doctor [OPTIONS]

Options:
  --json             Print the report as JSON
  --help             Show this help

Exit codes: 0 a child can be confined, 1 none can, 2 a wrong call.
`;

const OPTIONS = { json: { type: "boolean" }, help: { type: "boolean", short: "h" } } as const;

/** The command hands these over, since nothing in this package's source may import the audit. */
interface FromAudit {
  readonly brokenLibraries: () => Promise<BrokenLibraries>;
  readonly print: (text: string) => Promise<void>;
}

/** Runs `capward doctor`, and resolves to its exit code. It rejects if the call is wrong. */
export async function doctor(
  args: readonly string[],
  { brokenLibraries, print }: FromAudit,
): Promise<number> {
  const { json, help } = parseArgs({ args: [...args], options: OPTIONS }).values;
  if (help) {
    await print(HELP);
    return 0;
  }
  const { platform, arch, versions } = process;
  const report: Report = {
    format: "capward-doctor",
    version: 1,
    system: { platform, arch, kernel: release(), node: versions.node },
    sandbox: await checkSandbox(),
    paths: checkPaths(),
    audit: checkAudit(await brokenLibraries()),
  };
  await print(json ? asJson(report) : asText(report));
  return report.sandbox.status === "unavailable" ? 1 : 0;
}
