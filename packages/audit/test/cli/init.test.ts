import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { APP, folder, run } from "./run.js";

const read = (directory, name) => readFileSync(join(directory, name), "utf8");

test("what init writes passes the checks in its workflow", async () => {
  const project = folder({ ...APP, "package-lock.json": {} });
  expect((await run(project, "init --ci github")).code).toBe(0);
  const { steps } = parse(read(project, ".github/workflows/capward.yml")).jobs.audit;
  const [install, ...checks] = steps.flatMap((step) => step.run ?? []);
  expect(install).toBe("npm ci --ignore-scripts");
  expect(checks).toHaveLength(2);
  for (const check of checks) {
    expect((await run(project, check.replace("npx --no-install capward-audit ", ""))).code).toBe(0);
  }
});

test("overwrites only with --force, and never the project's own pipeline", async () => {
  const config = '{ "version": 1 } // mine';
  const project = folder({
    "capward.json": config,
    ".gitlab-ci.yml": "mine: {}",
    "pnpm-lock.yaml": "",
  });
  expect((await run(project, "init")).stdout).toContain("Kept capward.json");
  expect(read(project, "capward.json")).toBe(config);

  await run(project, "init --force --ci gitlab");
  expect(JSON.parse(read(project, "capward.json")).allow).toEqual([]);
  expect(read(project, ".gitlab-ci.yml")).toBe("mine: {}");
  expect(parse(read(project, ".gitlab/capward.yml")).capward.script[1]).toMatch(/^pnpm install/);
});
