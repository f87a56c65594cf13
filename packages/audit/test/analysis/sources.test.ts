import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { audit } from "@capward/audit";
import { expect, test } from "vitest";
import { folder } from "../cli/run.js";
import { audited } from "./audited.js";

/** Each finding's API, and the word that stands at its line and column. */
async function placed(name, text, more = {}) {
  const { findings, skipped } = await audited({ [name]: text, ...more });
  expect(skipped).toEqual([]);
  const lines = text.split("\n");
  return findings
    .filter(({ file }) => file === name)
    .map(
      ({ api, line, column }) => `${api} at ${/^\w*/.exec(lines[line - 1].slice(column - 1))?.[0]}`,
    );
}

const VUE = `<!-- é😀 <script>eval(a)</script> -->
<template>
  <template v-if="a > 1"><p title="<script>">fetch(it) {{ fetch(a) }} {{ read("😀") }}</p></template>
  <a v-for="(x, i) of list(a)" @click="a(); run(x)" />
</template>
<docs><script>eval(a)</script></docs>
<script lang="ts">export default { m(): void { localStorage.clear() } }</script>
<script setup lang="ts" generic="T extends Map<string, number>">
import { readFileSync as read, readdirSync as list, rmSync } from "fs";
import { exec as run } from "child_process";
const é = <T>"😀"; fetch(é);
</script>
<style>a { b: eval(c) }</style>`;

const SVELTE = `<script context="module">export const load = () => fetch("é");</script>
<script lang="ts">
  import { rmSync, statSync } from "fs";
  let a: number = 1;
</script>
<!-- <script>eval(a)</script> -->
<svelte:head>{@html "<script>eval(a)</script>"}<script type="application/ld+json">{"a": 1}</script></svelte:head>
{#await statSync(a) then b}<p class="a {document.cookie}">it's fetch</p>{/await}
<button on:click={() => { if (a > 1) rmSync("}") }}>😀</button>`;

const ASTRO = `---
import { readFileSync } from "node:fs";
const fetch: string = "é --- 😀";
if (!import.meta.env.TOKEN) return await Astro.redirect("/");
---
{/* <script>eval(a)</script> */}
<ul>{list.map((a) => <li>don't eval {readFileSync(a)}</li>)}</ul>
<script>fetch(a as string)</script>
{a && <script is:inline>localStorage.clear()</script>}`;

const FLOW = `// é😀
import typeof Fs from "fs";
import { type Stats, rmSync } from "fs";
opaque type Id = string;
declare function eval(a: string): void;
export type A = {| +a: ?typeof fetch |};
enum E { A }
class B<+T> extends C<T> implements D { +a: T; static m<U>(a?: U) { return 1 } }
export default component View(path: string, 'data-a' as a: Id = "😀") { rmSync((path: any)); }
export const get = async <T,>(a: T): Promise<T> => ("😀", (fetch as any)(a));`;

test.each([
  [
    "a.vue",
    VUE,
    [
      "fs.readFileSync at read",
      "fs.readdirSync at list",
      "child_process.exec at run",
      "localStorage.clear at localStorage",
      "fetch at fetch",
    ],
  ],
  [
    "a.svelte",
    SVELTE,
    [
      "fetch at fetch",
      "fs.statSync at statSync",
      "document.cookie at document",
      "fs.rmSync at rmSync",
    ],
  ],
  [
    "a.astro",
    ASTRO,
    [
      "import.meta.env at import",
      "fs.readFileSync at readFileSync",
      "fetch at fetch",
      "localStorage.clear at localStorage",
    ],
  ],
  ["a.js", FLOW, ["fs.rmSync at rmSync", "fetch at "]],
  ["b.js", "// @flow\nfetch<T>(a);", ["fetch at fetch"]],
  ["c.js", "const a: T = match (b) { 1 => fetch(c), _ => 0 };", ["fetch at fetch"]],
])("%s is read, with its positions", async (name, text, expected) => {
  expect(await placed(name, text)).toEqual(expected);
  expect(await placed(name, text.replaceAll("\n", "\r\n"))).toEqual(expected);
});

test("imports of components, from them and by src are followed", async () => {
  const { findings } = await audited({
    "main.js":
      '// @capward deny all\n\nimport A from "./A.vue"; import "./B.svelte"; import "./C.astro"; A.m();',
    "A.vue": '<script src="./a.js" /><template><p /></template>',
    "a.js": "export default { m() { fetch(a) } }",
    "B.svelte": '<script lang="ts">import { wipe } from "./b.js";</script><a use:wipe />',
    "b.js": "export const wipe = () => localStorage.clear();",
    "C.astro": '<script src="./c.ts"></script>',
    "c.ts": "process.env.A",
  });
  const apis = findings.filter(({ file }) => file === "main.js").map(({ api }) => api);
  expect(apis).toEqual(["localStorage.clear", "process.env", "fetch"]);
});

test("a real syntax error, or an unknown language, is skipped with its reason", async () => {
  const { skipped } = await audited({
    "a.js": "// @flow\nconst a: T = 1;\nlet = = 2;",
    "b.vue": "<template />\n<script>\nlet = = 2;</script>",
    "c.vue": '<script lang="coffee">a -> b</script>',
    d: "#!/usr/bin/env node\nlet = = 2;",
  });
  expect(skipped.map(({ reason }) => reason.replace(/:.*/, ""))).toEqual([
    "syntax error on line 3",
    "syntax error on line 3",
    'scripts in "coffee" are not analysed',
    "syntax error on line 2",
  ]);
});

test("programs and odd endings are read; shell scripts, binaries, data and FIFOs are not", async () => {
  const root = folder({
    "package.json": { name: "app", main: "main.es6", exports: { "./a": { node: "./a.plugin" } } },
    "main.es6": 'fetch(a); require("./b.inc"); require("./font.bin"); require("./q.graphql");',
    "a.plugin": "fetch(a)",
    "b.inc": "fetch(a)",
    "font.bin": "\u0001\0\0fetch(a)",
    "q.graphql": "query A { fetch(id: 1) }",
    "bin/www": "#!/usr/bin/env node\r\nfetch(a)",
    "bin/deno": "#!/usr/bin/env -S deno run -A\nfetch(a as string)",
    "bin/bun": "#!/usr/local/bin/bun\nfetch(a)",
    "bin/tsx": "#!/usr/bin/env -S npx tsx\nenum A {}; fetch(a)",
    "bin/sh": "#!/bin/sh # node\nfetch(a)",
    "bin/python": "#!/home/node/bin/python\nfetch(a)",
    NOTES: "fetch(a)",
  });
  if (process.platform !== "win32") execFileSync("mkfifo", [join(root, "bin/pipe")]);
  const { findings, skipped } = await audit(root);
  expect(findings.map(({ file }) => file).join(" ")).toBe(
    "a.plugin b.inc bin/bun bin/deno bin/tsx bin/www main.es6",
  );
  expect(skipped).toEqual([]);
});
