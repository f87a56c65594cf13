import { spawn } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inject, vi } from "vitest";
import { main } from "../../src/cli/main.js";
import { write } from "../write.js";

export const BIN = fileURLToPath(new URL("../../bin/capward-audit.js", import.meta.url));

export function folder(files = {}) {
  return write(mkdtempSync(join(inject("scratch"), "p-")), files);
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

function capture(name, result) {
  return vi.spyOn(process[name], "write").mockImplementation((text, done) => {
    result[name] += text;
    done?.();
    return true;
  });
}

/** It borrows this process's directory and streams, so only one may run at a time. */
async function call(cwd, args) {
  const result = { stdout: "", stderr: "" };
  const home = process.cwd();
  process.chdir(cwd);
  const spies = [capture("stdout", result), capture("stderr", result)];
  vi.stubEnv("NO_COLOR", "1");
  try {
    const code = await main(args, "capward-audit");
    return { ...result, code };
  } finally {
    vi.unstubAllEnvs();
    for (const spy of spies) spy.mockRestore();
    process.chdir(home);
  }
}

/** As `env`, it asks for the built command with no further variables. */
export const SPAWNED = {};

/** Calls the command in this process or, given an `env`, starts the built one. */
export function run(cwd, line, env?) {
  const args = Array.isArray(line) ? line : line.split(" ");
  return env ? finish(start(cwd, args, env)) : call(cwd, args);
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
