import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, vi } from "vitest";
import { write } from "../write.js";

vi.setConfig({ testTimeout: 60_000 });

export const BIN = fileURLToPath(new URL("../../bin/capward-audit.js", import.meta.url));

const base = mkdtempSync(join(tmpdir(), "capward-cli-"));
afterAll(() => rmSync(base, { recursive: true, force: true }));

export function folder(files = {}) {
  return write(mkdtempSync(join(base, "p-")), files);
}

export function start(cwd, args, env = {}) {
  // npm hands its settings to scripts, and those would outrank a test's own.
  const inherited = Object.entries(process.env).filter(([k]) => !/^npm_|_COLOR$|_proxy$/i.test(k));
  return spawn(process.execPath, [BIN, ...args], {
    cwd,
    env: { ...Object.fromEntries(inherited), ...env },
  });
}

export function finish(child) {
  const result = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => (result[name] += text));
  }
  return new Promise((resolve) => child.on("close", (code) => resolve({ ...result, code })));
}

export function run(cwd, line, env) {
  return finish(start(cwd, Array.isArray(line) ? line : line.split(" "), env));
}

/** The exit code, and each finding as "package permission". */
export async function found(cwd, line, env) {
  const { code, stdout, stderr } = await run(cwd, `${line} --format json`, env);
  if (code === 2) throw new Error(stderr);
  const report = JSON.parse(stdout);
  const uses = report.findings.map((finding) => `${finding.package} ${finding.permission}`);
  return { code, uses: uses.sort((a, b) => a.localeCompare(b)), report, stderr };
}

export const READS = `import { readFileSync } from "node:fs";
export function load() {
  readFileSync("a");
}
`;
export const FETCHES = `export function send(url) { return fetch(url); }\n`;
export const BROKEN = "export function (((";

export const APP = {
  "package.json": { name: "app", dependencies: { outer: "1" } },
  "src/load.js": READS,
  "node_modules/outer/package.json": {
    name: "outer",
    version: "1.0.0",
    dependencies: { inner: "2" },
  },
  "node_modules/outer/index.js": "export const one = 1;",
  "node_modules/inner/package.json": { name: "inner", version: "2.0.0" },
  "node_modules/inner/index.js": FETCHES,
};
