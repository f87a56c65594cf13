import { BADGE_FORMATS, REPORT_FORMATS, SUMMARY_FORMATS } from "./flags.js";
import type { Call, Flag } from "./flags.js";

export interface Command {
  /** Those in brackets may be left out. */
  readonly operands: readonly string[];
  readonly summary: string;
  readonly flags: readonly Flag[];
  readonly formats?: readonly string[];
  readonly examples: readonly string[];
  /** `run` resolves to the reasons for failing, if there are any. */
  load(): Promise<{ run: (call: Call, program: string) => Promise<readonly string[]> }>;
}

const VIEW: Flag[] = ["format", "output", "all", "quiet"];
const FILTER: Flag[] = ["min-risk", "only", "skip"];

export const COMMANDS: Readonly<Record<string, Command>> = {
  audit: {
    operands: ["[DIR]"],
    summary: "Show what a project and its dependencies can do",
    flags: [
      "include-deps",
      "deps-only",
      "no-follow",
      ...FILTER,
      "fail-on",
      "baseline",
      "diff",
      "upgrade-baseline",
      ...VIEW,
      "config",
    ],
    formats: REPORT_FORMATS,
    examples: [
      "audit --include-deps",
      "audit --only net,process --fail-on high",
      "audit --format html --output report.html",
    ],
    load: () => import("./commands/audit.js"),
  },
  init: {
    operands: ["[DIR]"],
    summary: "Write a config, a baseline and a CI workflow",
    flags: ["ci", "include-deps", "force"],
    examples: ["init --ci github"],
    load: () => import("./commands/init.js"),
  },
  diff: {
    operands: ["A", "B"],
    summary: "Show what is new in B (folders, tarballs or name@version)",
    flags: ["fail-on-new", ...FILTER, ...VIEW],
    formats: REPORT_FORMATS,
    examples: ["diff debug@4.3.4 debug@4.4.0 --fail-on-new"],
    load: () => import("./commands/diff.js"),
  },
  compare: {
    operands: ["A", "B"],
    summary: "Set the permissions of two packages side by side",
    flags: [...FILTER, "format", "output"],
    formats: SUMMARY_FORMATS,
    examples: ["compare axios@latest ky@latest"],
    load: () => import("./commands/compare.js"),
  },
  why: {
    operands: ["PACKAGE", "[DIR]"],
    summary: "Show what brings a package in, and what it can do",
    flags: [...VIEW, "config"],
    formats: SUMMARY_FORMATS,
    examples: ["why debug"],
    load: () => import("./commands/why.js"),
  },
  "check-deny": {
    operands: ["[DIR]"],
    summary: "Fail on what a deny comment or the config forbids",
    flags: ["include-deps", "no-follow", ...VIEW, "config"],
    formats: REPORT_FORMATS,
    examples: ["check-deny"],
    load: () => import("./commands/check-deny.js"),
  },
  badge: {
    operands: ["[DIR]"],
    summary: "Make a badge for a README",
    flags: ["include-deps", "no-follow", "format", "output", "config"],
    formats: BADGE_FORMATS,
    examples: ["badge --output capward.svg"],
    load: () => import("./commands/badge.js"),
  },
};
