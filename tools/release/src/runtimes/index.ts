// One suite in each runtime, compared with its row in the manual.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { copyFixture, ENV, project } from "../folder.js";
import type { Programs } from "../programs.js";
import { cellOf, COLUMNS, documented, type Observed } from "./cells.js";
import { visit } from "./next.js";
import { startServer } from "./servers.js";

export const FRAMEWORKS: readonly string[] = [
  "jest@30",
  "vitest@4",
  "next@16",
  "react",
  "react-dom",
  "node-fetch@3",
];

export interface Runtime {
  /** As in the manual. */
  readonly title: string;
  /** Whether it answers a repeated `fetch` by itself. */
  readonly caches?: true;
  start(cwd: string, env: NodeJS.ProcessEnv, programs: Programs): Promise<unknown>;
}

/** With no program named, it runs on this Node. */
function command(
  title: string,
  program: Parameters<Programs>[0] | undefined,
  line: string,
): Runtime {
  return {
    title,
    start(cwd, env, programs) {
      const binary = program ? programs(program) : process.execPath;
      return promisify(execFile)(binary, line.split(" "), { cwd, env, timeout: 180_000 });
    },
  };
}

const next = (title: string, path: string): Runtime => ({
  title,
  caches: true,
  start: (cwd, env) => visit(cwd, env, path),
});

const JEST = "--experimental-vm-modules node_modules/jest/bin/jest.js --no-cache --no-watchman";
const VITEST = "node_modules/vitest/vitest.mjs run --globals --pool=vmThreads";

export const RUNTIMES: Record<string, Runtime> = {
  node20: command("Node 20", "node20", "main.js"),
  node24: command("Node 24", "node24", "main.js"),
  node26: command("Node 26", "node26", "main.js"),
  replaced: command("Node, `fetch` replaced", undefined, "replaced-fetch.js"),
  bun: command("Bun 1", "bun", "--no-install main.js"),
  deno: command("Deno 2", "deno", "run --allow-all --no-lock main.js"),
  jest: command("Jest 30", undefined, JEST),
  vitest: command("vitest 4, `vmThreads`", undefined, VITEST),
  "next-page": next("Next.js 16, server component", "/"),
  "next-route": next("Next.js 16, route", "/route"),
};

/** The project that all the runtimes share. */
export function suiteProject(directory: string, tarballs: string[]): string {
  copyFixture("runtimes", project(directory, "--ignore-scripts", ...tarballs, ...FRAMEWORKS));
  return directory;
}

export function checkRows(): void {
  const titles = Object.values(RUNTIMES).map(({ title }) => title);
  assert.deepEqual([...documented().keys()], titles);
  for (const row of documented().values())
    for (const cell of Object.values(row)) assert.match(cell, /^(works|refuses)$/);
}

export async function checkRuntime(
  runtime: Runtime,
  cwd: string,
  programs: Programs,
): Promise<void> {
  using near = await startServer();
  using far = await startServer();
  const folder = mkdtempSync(`${cwd}-`);
  const suite = { near: near.origin, far: far.origin, folder, job: join(cwd, "job.js") };
  await runtime.start(cwd, { ...ENV, SUITE: JSON.stringify(suite) }, programs);

  const reported = JSON.parse(readFileSync(join(folder, "results.json"), "utf8")) as Record<
    string,
    string[]
  >;
  const observed = (name: string): Observed => ({
    results: reported[name] ?? [],
    near: near.count(name),
    far: far.count(name),
  });
  const cells = Object.entries(COLUMNS).map(([heading, column]) => [
    heading,
    cellOf(column, observed(column.name)),
  ]);
  assert.deepEqual(
    { control: observed("control"), ...Object.fromEntries(cells) },
    {
      // With no capability the far server answers, and a framework's cache is really in the way.
      control: { results: ["ok", "ok"], near: 0, far: runtime.caches ? 1 : 2 },
      ...documented().get(runtime.title),
    },
  );
}
