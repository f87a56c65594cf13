import { createHash } from "node:crypto";
import { apiOf } from "../finding/subject.js";
import { describeApi } from "../knowledge/index.js";
import { rank, RISKS } from "../policy/risk.js";
import { canRun, REACHES, reachOf, tierOf } from "../reach/order.js";
import type { Report } from "../types.js";
import { isFeatured } from "./featured.js";
import { SCRIPT } from "./html-script.js";
import { STYLE } from "./html-style.js";
import { plain } from "./plain.js";
import { inOrder, rankFindings, rankPackages } from "./ranking.js";
import type { View } from "./view.js";
import { counted, figure, pathOf, placeOf, REACH_WORDS, reachNote, summaryOf } from "./wording.js";

function text(value: string): string {
  return plain(value).replace(/[&<>"']/g, (found) => `&#${found.charCodeAt(0)};`);
}

function hash(source: string): string {
  return `'sha256-${createHash("sha256").update(source).digest("base64")}'`;
}

/** Rows and columns go by number, so that no scanned name is ever a key. */
function pageData({ report, threshold }: View): string {
  const running = rankPackages({ ...report, findings: report.findings.filter(canRun) });
  const names = new Set(running.map(({ name }) => name));
  const rows = [...running, ...rankPackages(report).filter(({ name }) => !names.has(name))];
  const rowOf = new Map(rows.map(({ name }, index) => [name, index]));
  const permissions = inOrder(report.findings.map((finding) => finding.permission));
  const data = {
    risks: RISKS,
    reaches: REACH_WORDS,
    packages: rows.map(({ name, isProject }) => ({ name: plain(name), isProject })),
    permissions: permissions.map(plain),
    findings: rankFindings(report).map((finding) => ({
      row: rowOf.get(finding.package),
      column: permissions.indexOf(finding.permission),
      risk: rank(finding.risk),
      path: plain(pathOf(finding)),
      place: plain(placeOf(finding)),
      reach: reachOf(finding),
      isFeatured: isFeatured(finding, threshold),
      about: describeApi(apiOf(finding)),
      denied: finding.denied && plain(finding.denied),
    })),
  };
  // With no "<" left, neither "</script>" nor "<!--" can change where the element ends.
  return JSON.stringify(data).replaceAll("<", "\\u003c");
}

function skippedSection({ skipped }: Report): string {
  if (skipped.length === 0) return "";
  const items = skipped
    .toSorted((a, b) => tierOf(a) - tierOf(b))
    .map((one) => `<li><code>${text(one.file)}</code>: ${text(one.reason)}${reachNote(one)}`);
  return `<section id="skipped">
<h2>Skipped ${counted(skipped.length, "file")}, which could do anything</h2>
<ul tabindex="0">${items.join("\n")}</ul>
</section>`;
}

/** The first is chosen when the page opens. */
function reachOptions({ report: { findings }, threshold }: View): string {
  const featured = findings.filter((finding) => isFeatured(finding, threshold));
  const options: (readonly [string, string, number])[] = [
    ["featured", featured.every(canRun) ? "can run" : "can run, or fails", featured.length],
    ["any", "any", findings.length],
    ...REACHES.map((reach) => {
      const { length } = findings.filter((finding) => reachOf(finding) === reach);
      return [reach, REACH_WORDS[reach], length] as const;
    }),
  ];
  return options
    .filter(([value, , count]) => count > 0 || value === "any")
    .map(([value, label, count]) => `<option value="${value}">${label} (${figure(count)})`)
    .join("");
}

export function renderHtml(view: View): string {
  const { report, title, notes = [] } = view;
  const policy = [
    "default-src 'none'",
    `script-src ${hash(SCRIPT)}`,
    `style-src ${hash(STYLE)}`,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${text(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<header><h1>${text(title)}</h1><p>${summaryOf(report)}</p></header>
<noscript>The grid and the list of findings need JavaScript.</noscript>
<search>
<label>Filter <input id="query" type="search" placeholder="package, permission, file or API"></label>
<label>Risk <select id="risk">
<option value="0">any<option value="1">medium or worse<option value="2">high or worse<option value="3">critical
</select></label>
<label>Reach <select id="reach">${reachOptions(view)}</select></label>
<span>Worst in a cell: ${RISKS.map((risk) => `<span class="tag ${risk}">${risk}</span>`).join(" ")}</span>
</search>
<main>
<section>
<h2>Packages <small>Choose a cell to list its findings. Arrow keys move.</small></h2>
<div class="pane"><table id="grid" aria-label="Findings by package and permission"><thead></thead><tbody></tbody></table></div>
</section>
<section>
<h2><span id="status" role="status"></span> <button id="clear" hidden>Clear selection</button></h2>
<div class="pane" id="list" tabindex="0" role="region" aria-label="Findings"><ol id="findings"></ol><button id="more" hidden>Show more</button></div>
</section>
</main>
${skippedSection(report)}
<footer>${notes.map((note) => `<p>${text(note)}</p>`).join("")}</footer>
<script id="data" type="application/json">${pageData(view)}</script>
<script type="module">${SCRIPT}</script>
</body>
</html>
`;
}
