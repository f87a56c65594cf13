import { expect, test } from "vitest";
import { repository } from "./repository.js";

const MANIFEST = '{ "type": "module", "exports": { ".": { "default": "./index.js" } } }';
const CORE = `class Cap { narrow() {} }
export const testRoot = () => ({ grant: () => new Cap() });
export const startUse = () => ({});`;
const DRIVER = "packages/std/drivers/door.ts";
const reached = { spec: "door", action: "Open" };
const OPERATIONS = {
  "core:testRoot": reached,
  "core:Root.grant": reached,
  "core:Cap.narrow": reached,
  "core:startUse": { reason: "not modelled" },
  "std:fs.rm": { ...reached, argument: "rm" },
  "std:fs.rmSync": { ...reached, argument: "rm" },
};

function check(files = {}, entries = {}, version = 1) {
  const operations = { ...OPERATIONS, ...entries };
  return repository({
    ...Object.fromEntries(
      ["core", "runtime", "typestate", "std", "threads", "sandbox", "cluster"].flatMap((name) => [
        [`packages/${name}/package.json`, MANIFEST],
        [`packages/${name}/index.js`, ""],
      ]),
    ),
    "packages/core/index.js": CORE,
    "packages/std/index.js": "export const fs = { rm() {}, rmSync() {} };",
    "specs/s/door.qnt": "module door {}",
    "specs/s/door.check.qnt": "/// @holds safe\nmodule small {}",
    "tools/verify/operations.json": JSON.stringify({
      format: "capward-operations",
      version,
      operations,
    }),
    "packages/std/build/specs/door/small.graph.json": JSON.stringify({
      labels: [{ command: { tag: "Start" } }, { command: { tag: "Open", value: "rm" } }],
      edges: [[0, 0, 1]],
    }),
    [DRIVER]: 'import { call } from "./door/call.js"; testRoot().grant().narrow();',
    "packages/std/drivers/door/call.ts": "fs[name]; fs[`${name}Sync`];",
    ...files,
  }).run("operations");
}

const failure = (text: string) => ({ status: 1, stdout: expect.stringContaining(text) });

test("a complete list passes", () => {
  expect(check()).toMatchObject({
    status: 0,
    stdout: "ok   6 operations: 5 reached by a spec action, 1 listed with a reason\n",
  });
});

test.each([
  ["runtime:lend", "runtime", "export function lend() {}"],
  ["std:fs.cp", "std", "export const fs = { rm() {}, rmSync() {}, cp() {} };"],
  ["core:Cap.widen", "core", CORE.replace("narrow", "widen() {} narrow")],
])("the new export %s fails", (operation, name, code) => {
  expect(check({ [`packages/${name}/index.js`]: code })).toMatchObject(
    failure(`${operation}: give it a spec`),
  );
});

test.each([
  ["stale entry", { "core:gone": { reason: "once there" } }],
  ["no spec is named gate", { "core:testRoot": { ...reached, spec: "gate" } }],
  ["Start does not occur", { "core:testRoot": { ...reached, action: "Start" } }],
  ['never carries "cp"', { "std:fs.rm": { ...reached, argument: "cp" } }],
  ["needs either", { "core:startUse": { reason: " " } }],
  ["needs either", { "core:startUse": { ...reached, reason: "both" } }],
])("a wrong entry fails: %s", (message, entries) => {
  expect(check({}, entries)).toMatchObject(failure(message));
});

test("an import, a comment or a string does not name an operation", () => {
  const { status, stdout } = check({
    [DRIVER]: 'import { testRoot } from "core"; fs[name]; ".grant()"; // cap.narrow()',
  });
  expect(status).toBe(1);
  expect(stdout.match(/\S+(?=: the driver of door never names it)/g)).toEqual([
    "core:testRoot",
    "core:Root.grant",
    "core:Cap.narrow",
    "std:fs.rmSync",
  ]);
});

test("an unknown version fails", () => {
  expect(check({}, {}, 2)).toMatchObject(failure("the version 1"));
});
