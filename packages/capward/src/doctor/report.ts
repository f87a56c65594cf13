// The report is also the JSON format. Within a version, fields are only added.
import { printable } from "@capward/core/internal";

export interface Finding {
  readonly status: "works" | "weaker" | "unavailable";
  /** Sentences for people. Their wording may change. */
  readonly notes: readonly string[];
  readonly fix: string | null;
}

export interface Report {
  readonly format: "capward-doctor";
  readonly version: 1;
  readonly system: Readonly<Record<"platform" | "arch" | "kernel" | "node", string>>;
  readonly sandbox: Finding & { readonly level: number | null };
  readonly paths: Finding & { readonly method: "openat2" | "proc" | "portable" };
  readonly audit: Finding & { readonly broken: readonly string[] };
}

/** Paths and error messages come from the machine, and may hold codes that a terminal would obey. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

function section(title: string, { status, notes, fix }: Finding): string[] {
  const details = fix === null ? notes : [...notes, `Fix: ${fix}`];
  return ["", `${title}: ${status}`, ...details.map((line) => `  ${line}`)];
}

export function asText({ system, sandbox, paths, audit }: Report): string {
  return [
    `Node ${system.node} on ${system.platform} ${system.kernel} (${system.arch})`,
    ...section("Sandbox", sandbox),
    ...section("Race-free paths", paths),
    ...section("Audit", audit),
  ]
    .map((line) => `${printable(line, UNPRINTABLE)}\n`)
    .join("");
}

export function asJson(report: Report): string {
  const escaped = (unit: string): string =>
    `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(report, null, 2).replace(/[^\n -~]/g, escaped)}\n`;
}
