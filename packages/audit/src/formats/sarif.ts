import { createHash } from "node:crypto";
import { describeApi } from "../knowledge/index.js";
import type { Finding, Report } from "../types.js";
import { plain, plainJson } from "./plain.js";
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

function artifact(file: string): object {
  const uri = file.toWellFormed().split("/").map(encodeURIComponent).join("/");
  return { uri, uriBaseId: "%SRCROOT%" };
}

/** Severity belongs to a rule and not to a result, so each risk of a permission is its own rule. */
function ruleId({ permission, risk }: Finding): string {
  return `${encodeURIComponent(permission.toWellFormed())}/${risk}`;
}

function rule(finding: Finding): object {
  const { permission, risk } = finding;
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
  const { package: name, file, api, permission } = finding;
  const key = JSON.stringify([name, file, finding.function, api, permission]);
  const count = (seen.get(key) ?? 0) + 1;
  seen.set(key, count);
  return `${createHash("sha256").update(key).digest("hex").slice(0, 32)}:${count}`;
}

function explain(finding: Finding): string {
  const sentences = [`${finding.package} uses ${finding.permission}: ${pathOf(finding)}.`];
  const description = describeApi(finding.api);
  if (description !== undefined) sentences.push(description.replace(/\.?$/, "."));
  if (finding.denied !== undefined) sentences.push(`Denied by ${finding.denied}.`);
  return sentences.join(" ");
}

export function renderSarif({ findings, skipped }: Report): string {
  const examples = new Map(findings.map((finding) => [ruleId(finding), finding]));
  const ids = [...examples.keys()];
  const seen = new Map<string, number>();
  const results = findings.map((finding) => ({
    ruleId: ruleId(finding),
    ruleIndex: ids.indexOf(ruleId(finding)),
    level: LEVELS[finding.risk],
    message: message(explain(finding)),
    locations: [
      {
        physicalLocation: {
          artifactLocation: artifact(finding.file),
          region: { startLine: finding.line, startColumn: finding.column },
        },
      },
    ],
    partialFingerprints: { "capward/v1": fingerprint(finding, seen) },
  }));
  const toolExecutionNotifications = skipped.map(({ file, reason }) => ({
    level: "warning",
    message: message(`Skipped ${file}: ${reason}`),
    locations: [{ physicalLocation: { artifactLocation: artifact(file) } }],
  }));
  return plainJson({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "capward", rules: [...examples.values()].map(rule) } },
        columnKind: "utf16CodeUnits",
        invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
        results,
      },
    ],
  });
}
