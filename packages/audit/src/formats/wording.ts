import { viaOf } from "../finding/publish.js";
import { apiOf } from "../finding/subject.js";
import { RISKS } from "../policy/risk.js";
import type { Finding, Reach, Report } from "../types.js";

/** With thousands separated. Intl would do it, but is slow to start. */
export function figure(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(value: number, noun: string): string {
  return `${figure(value)} ${noun}${value === 1 ? "" : "s"}`;
}

/** Each follows a count or a place. */
export const REACH_WORDS: Readonly<Record<Reach, string>> = {
  entry: "from an entry point",
  install: "at install",
  test: "in tests",
  tooling: "in tooling",
  unloaded: "in files that nothing loads",
};

/** Nothing for the usual case, which is code that an entry point loads. */
export function reachNote({ reach = "entry" }: { readonly reach?: Reach }): string {
  return reach === "entry" ? "" : `  [${reach}]`;
}

export function placeOf(finding: Finding): string {
  return `${finding.file}:${finding.line}:${finding.column}`;
}

/** Such as `handler → axios → http.request`. */
export function pathOf(finding: Finding): string {
  const api = apiOf(finding);
  if (finding.command !== undefined) return `${api}: ${finding.command}`;
  const via = viaOf(finding);
  if (via) return via.join(" → ");
  return finding.function === undefined ? api : `${finding.function} → ${api}`;
}

/** Two sentences. They always own up to skipped files. */
export function summaryOf({ findings, skipped, files }: Report): string {
  const risks = RISKS.toReversed().flatMap((risk) => {
    const count = findings.filter((finding) => finding.risk === risk).length;
    return count > 0 ? [`${figure(count)} ${risk}`] : [];
  });
  const denied = findings.filter((finding) => finding.denied !== undefined).length;
  const denials = denied > 0 ? `; ${figure(denied)} denied` : "";
  const found =
    findings.length === 0
      ? "No findings"
      : `${counted(findings.length, "finding")}: ${risks.join(", ")}${denials}`;
  const unread = skipped.length > 0 ? `, ${figure(skipped.length)} skipped` : "";
  return `${found}. ${counted(files, "file")} read${unread}.`;
}
