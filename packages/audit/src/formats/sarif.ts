import { createHash } from "node:crypto";
import { posix } from "node:path";
import { apiOf } from "../finding/subject.js";
import { describeApi } from "../knowledge/index.js";
import type { Finding, Report } from "../types.js";
import { plain, plainJson } from "./plain.js";
import { withinLimits } from "./sarif-limits.js";
import { folderInRepository, lineHashesIn } from "./sarif-places.js";
import type { View } from "./view.js";
import { pathOf } from "./wording.js";

const LEVELS = { low: "note", medium: "warning", high: "error", critical: "error" };
const SEVERITIES = { low: "2.0", medium: "5.5", high: "8.0", critical: "9.5" };

/** SARIF reads `[text](target)` as a link and `{0}` as a placeholder; viewers link bare URLs. */
function message(text: string): { text: string } {
  return {
    text: plain(text)
      .replace(/[\\[\]]|(?<=:)\/(?=\/)|(?<=www)\./gi, "\\$&")
      .replace(/[{}]/g, "$&$&"),
  };
}

/** GitHub allows a rule's texts 1,024 characters, and escaping can make six of one. */
const brief = (name: string): string => (name.length > 120 ? `${name.slice(0, 119)}…` : name);

/** A finding about a whole file has no end, and gets the first character. */
function region({ line, column, endLine = line, endColumn = column + 1 }: Finding): object {
  return { startLine: line, startColumn: column, endLine, endColumn };
}

function artifact(folder: string, file: string): object {
  const path = folder === "." ? file : posix.join(folder, file);
  const uri = path.toWellFormed().split("/").map(encodeURIComponent).join("/");
  return { uri, uriBaseId: "%SRCROOT%" };
}

/** Severity belongs to a rule and not to a result, so each risk of a permission is its own rule. */
function ruleId({ permission, risk }: Finding): string {
  return `${encodeURIComponent(permission.toWellFormed())}/${risk}`;
}

function rule(finding: Finding): object {
  const { risk } = finding;
  const permission = brief(finding.permission);
  return {
    id: ruleId(finding),
    shortDescription: message(`Ambient authority: ${permission} (${risk} risk)`),
    fullDescription: message(`Code uses ${permission} in a way that no capability controls.`),
    help: message(
      "Pass the code a capability, or allow this use in capward.json and give the reason.",
    ),
    defaultConfiguration: { level: LEVELS[risk] },
    properties: { tags: ["security"], "security-severity": SEVERITIES[risk] },
  };
}

/** Positions are left out, so that an alert survives moved lines. Twins are numbered in order. */
function fingerprint(finding: Finding, seen: Map<string, number>): string {
  const { package: name, file, permission } = finding;
  const key = JSON.stringify([name, file, finding.function, apiOf(finding), permission]);
  const count = (seen.get(key) ?? 0) + 1;
  seen.set(key, count);
  return `${createHash("sha256").update(key).digest("hex").slice(0, 32)}:${count}`;
}

function explain(finding: Finding): string {
  const sentences = [`${finding.package} uses ${finding.permission}: ${pathOf(finding)}.`];
  const description = describeApi(apiOf(finding));
  if (description !== undefined) sentences.push(description.replace(/\.?$/, "."));
  if (finding.denied !== undefined) sentences.push(`Denied by ${finding.denied}.`);
  return sentences.join(" ");
}

function write(
  { findings, skipped }: Report,
  warnings: readonly string[],
  folder: string,
  fingerprints: ReadonlyMap<Finding, object>,
): string {
  const examples = new Map(findings.map((finding) => [ruleId(finding), finding]));
  const indices = new Map([...examples.keys()].map((id, index) => [id, index]));
  const results = findings.map((finding) => ({
    ruleId: ruleId(finding),
    ruleIndex: indices.get(ruleId(finding)),
    level: LEVELS[finding.risk],
    message: message(explain(finding)),
    locations: [
      {
        physicalLocation: {
          artifactLocation: artifact(folder, finding.file),
          region: region(finding),
        },
      },
    ],
    partialFingerprints: fingerprints.get(finding),
    properties: finding.reach && { reach: finding.reach },
  }));
  const toolExecutionNotifications = [
    ...warnings.map((warning) => ({ level: "warning", message: message(warning) })),
    ...skipped.map(({ file, reason }) => ({
      level: "warning",
      message: message(`Skipped ${file}: ${reason}`),
      locations: [{ physicalLocation: { artifactLocation: artifact(folder, file) } }],
    })),
  ];
  return plainJson({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "capward", rules: [...examples.values()].map(rule) } },
        // An upload replaces the last of its category. The root leaves that to whoever uploads it.
        automationDetails: folder === "." ? undefined : { id: `capward/${folder}/` },
        columnKind: "utf16CodeUnits",
        invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
        results,
      },
    ],
  });
}

export function renderSarif({ report, directory, warn }: View): string {
  const folder = directory === undefined ? "." : folderInRepository(directory);
  const lineHash = directory === undefined ? undefined : lineHashesIn(directory);
  const seen = new Map<string, number>();
  // Before anything is cut, so that cutting one twin does not renumber another.
  const fingerprints = new Map(
    report.findings.map((finding) => {
      const own = fingerprint(finding, seen);
      const primaryLocationLineHash = lineHash?.(finding.file, finding.line) ?? own;
      return [finding, { "capward/v1": own, primaryLocationLineHash }];
    }),
  );
  const { log, warnings } = withinLimits(report, (kept, said) =>
    write(kept, said, folder, fingerprints),
  );
  for (const warning of warnings) warn?.(warning);
  return log;
}
