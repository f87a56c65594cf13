import { worstRisk } from "../policy/risk.js";
import type { Report } from "../types.js";
import { plain, plainJson } from "./plain.js";
import { familyOf, inOrder } from "./ranking.js";
import { figure } from "./wording.js";

const LABEL = "ambient authority";
const MOST_FAMILIES = 5;
const COLOURS = {
  none: "2e7d32",
  unknown: "666666",
  low: "00758f",
  medium: "946800",
  high: "c2410c",
  critical: "b91c1c",
};

function verdict({ findings, skipped, files }: Report): { message: string; color: string } {
  const families = inOrder(findings.map((finding) => familyOf(finding.permission)));
  const parts = families.slice(0, MOST_FAMILIES).map(plain);
  if (families.length > MOST_FAMILIES) parts.push(`+${families.length - MOST_FAMILIES}`);
  if (skipped.length > 0) parts.push(`${figure(skipped.length)} skipped`);
  // Green is a claim, so it needs files read and none skipped.
  const state = worstRisk(findings) ?? (skipped.length === 0 && files > 0 ? "none" : "unknown");
  return { message: parts.join(", ") || state, color: COLOURS[state] };
}

function entities(text: string): string {
  // XML has no way to write the two non-characters.
  return text
    .replace(/[\ufffe\uffff]/g, "\ufffd")
    .replace(/[&<>"'[\]\\`]/g, (found) => `&#${found.charCodeAt(0)};`);
}

function svg(message: string, color: string): string {
  const widthOf = (text: string): number => Math.round(text.length * 6.2) + 12;
  const [left, right] = [widthOf(LABEL), widthOf(message)];
  const part = (text: string, x: number, width: number, fill: string): string =>
    `<rect x="${x}" width="${width}" height="20" fill="#${fill}"/>` +
    `<text x="${x + 6}" y="14" textLength="${width - 12}" fill="#fff">${entities(text)}</text>`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${left + right}" height="20" role="img" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">`,
    `<title>${LABEL}: ${entities(message)}</title>`,
    part(LABEL, 0, left, "444"),
    part(message, left, right, color),
    "</svg>\n",
  ].join("\n");
}

function markdown(message: string, color: string): string {
  // shields.io splits its path at single dashes, and reads single underscores as spaces.
  const segment = (text: string): string =>
    encodeURIComponent(text.replace(/[-_]/g, "$&$&")).replaceAll("(", "%28").replaceAll(")", "%29");
  const url = `https://img.shields.io/badge/${segment(LABEL)}-${segment(message)}-${color}`;
  return `![${LABEL}: ${entities(message)}](${url})\n`;
}

/**
 * A badge that names the permission families in use, coloured by the worst risk.
 * `json` is a shields.io endpoint.
 *
 * @example
 * await writeFile("capward.svg", badge(report, "svg"));
 */
export function badge(report: Report, format: "svg" | "json" | "markdown"): string {
  const { message, color } = verdict(report);
  switch (format) {
    case "svg":
      return svg(message, color);
    case "json":
      return plainJson({ schemaVersion: 1, label: LABEL, message, color });
    case "markdown":
      return markdown(message, color);
    default:
      throw new TypeError(`format must be svg, json or markdown, not ${String(format)}`);
  }
}
