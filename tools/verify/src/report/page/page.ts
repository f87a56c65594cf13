import { readFileSync } from "node:fs";
import type { Layout } from "../../index.js";
import { checksOf, hasPassed, readChecks, sourceOf, type Check } from "../evidence/checks.js";
import { LAWS, type Law } from "../../laws/laws.js";
import { isProved } from "../../laws/record.js";
import { readTypeTests, type TypeTest } from "../evidence/type-tests.js";
import { readPoints } from "../lattice/order.js";
import { drawLattice } from "../lattice/picture.js";
import { readTraces, viewer } from "../traces/viewer.js";
import { figure, instances, NOT_RUN, twins, typeTests, verdict } from "./cards.js";
import { Markup, markup } from "./markup.js";

const LATTICE = "latticeSets";
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

const inline = (path: string): Markup =>
  new Markup(readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8"));

/** The whole report, and how many checks have no passing result. */
export function buildPage(layout: Layout): { html: string; missing: number } {
  const checks = readChecks(layout);
  const tests = readTypeTests(layout);
  const specs = [...new Set(checks.map(({ spec }) => spec))];
  const traces = readTraces(layout, specs);
  const ids = new Set(traces.map(({ id }) => id));
  const laws = LAWS.map((law) => ({ law, own: checksOf(law, checks, layout) }));
  const others = checks.filter((check) => !laws.some(({ own }) => own.includes(check)));
  const missing = checks.filter((check) => !hasPassed(check)).length;

  const lawCards = laws.map(
    ({ law, own }, index) => markup`<article class="card law" id="law-${index + 1}">
    <h3>${index + 1}. ${law.title}${verdict(own)}</h3><p>${law.statement}</p>
    <dl><dt>Invariants</dt><dd><ul>${Object.entries(law.invariants).map(([spec, names]) => markup`<li><code>${names.join(", ")}</code> <span class="quiet">in ${sourceOf(spec, checks)}</span></li>`)}</ul></dd>
    <dt>Proved</dt><dd>${isProved(layout, law) ? markup`In ${sourceOf(law.definition, checks)}, by induction, with no bounds. The code is tested against that model, and is not itself proved.` : NOT_RUN}</dd>
    <dt>Explored</dt><dd>${instances(own)}</dd>${twins(own, ids)}
    <dt>Type tests</dt><dd>${typeTests(testsOf(law, tests))}</dd></dl></article>`,
  );

  const specCards = [...new Set(others.map(({ spec }) => spec))].map((spec) => {
    const own = others.filter((check) => check.spec === spec);
    const all = checks.filter((check) => check.spec === spec);
    return markup`<article class="card"><h3>${sourceOf(spec, checks)}${verdict(all)}</h3>
      ${own.length < all.length && markup`<p>What the laws above leave out.</p>`}
      <dl><dt>Invariants</dt><dd><code>${[...new Set(own.flatMap(({ invariants }) => invariants))].join(", ")}</code></dd>
      ${own.some(({ kind }) => kind !== "violates") && markup`<dt>Explored</dt><dd>${instances(own)}</dd>`}
      ${own.some(({ kind }) => kind === "violates") && twins(own, ids)}</dl></article>`;
  });

  const page = markup`<!doctype html><html lang="en"><meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <title>Capward: what was checked</title><style>${inline("report.css")}</style>
    <main><header><h1>Capward: what was checked</h1>
    <p>Each spec is explored within its bounds, and its transitions are replayed against the built packages.</p>
    ${missing > 0 && markup`<p role="alert">${missing} of ${checks.length} checks have no complete result. Run <code>npm run verify</code>, then <code>npm run report</code>.</p>`}
    ${totals(checks)}
    <nav>${laws.map(({ law, own }, index) => markup`<a href="#law-${index + 1}">${index + 1}. ${law.title}${verdict(own)}</a>`)}</nav></header>
    <section id="traces"><h2>Step through a trace</h2><p>${traces.length} traces from <code>traces/</code>. The ← and → keys step.</p>${viewer(traces)}</section>
    <section id="laws"><h2>The laws</h2><p>A broken twin is the spec with one deliberate mistake; its link opens the counterexample. Type assertions are counted from the files, and <code>npm test</code> gives their verdict.</p>${lawCards}</section>
    <section id="lattice"><h2>The lattice</h2>${lattice(layout, checks)}</section>
    <section id="specs"><h2>The other specs</h2>${specCards}
    <article class="card"><h3>Other type tests</h3>${typeTests(tests.filter(({ file }) => !LAWS.some((law) => law.typeTests.includes(file))))}</article></section>
    </main><script type="module">${inline("dist/report/browser/step.js")}</script></html>`;
  return { html: page.text, missing };
}

function testsOf(law: Law, tests: readonly TypeTest[]): TypeTest[] {
  return law.typeTests.map((file) => {
    const test = tests.find((other) => other.file === file);
    if (!test) throw new Error(`"${law.title}" names packages/${file}, which does not exist`);
    return test;
  });
}

function totals(checks: readonly Check[]): Markup {
  function sum(kind: Check["kind"], count: (check: Check) => number | undefined): Markup {
    const counts = checks
      .filter((check) => check.kind === kind)
      .flatMap((check) => count(check) ?? []);
    return figure(counts.length === 0 ? undefined : counts.reduce((a, b) => a + b));
  }
  const tiles = {
    "states explored": sum("holds", ({ found }) => found?.states),
    transitions: sum("holds", ({ found }) => found?.transitions),
    "replayed against the code": sum("holds", ({ replayed }) => replayed),
    [`of ${checks.filter(({ kind }) => kind === "violates").length} broken twins caught`]: sum(
      "violates",
      ({ found }) => found?.counterexample && 1,
    ),
  };
  return markup`<div class="totals">${Object.entries(tiles).map(([name, value]) => markup`<div><b>${value}</b>${name}</div>`)}</div>`;
}

function lattice(layout: Layout, checks: readonly Check[]): Markup {
  const check = checks.find(({ module }) => module === LATTICE);
  if (!check) throw new Error(`the picture needs ${LATTICE}, which no spec defines`);
  const points = check.found && readPoints(layout.graph(check.spec, LATTICE));
  if (!points) return markup`<p>${NOT_RUN}: <code>npm test</code> explores it.</p>`;
  return markup`<p>The ${points.length} states of <code>${LATTICE}</code> (${check.bounds}), ordered by what each was seen to allow. A line leads down to a set that allows less. Single permissions are filled.</p><div class="card">${drawLattice(points)}</div>`;
}
