import { expect, test } from "vitest";
import { neededBy } from "../src/lock.js";

const LOCK = {
  "node_modules/ours": { link: true, resolved: "packages/ours" },
  "packages/ours": { dependencies: { a: "2", b: "1" } },
  "packages/ours/node_modules/a": {},
  "node_modules/a": {},
  "node_modules/b": { optionalDependencies: { arm: "1", x64: "1", mac: "1", musl: "1" } },
  "node_modules/arm": { os: ["linux"], cpu: ["arm64"], libc: ["glibc"] },
  "node_modules/x64": { os: ["linux"], cpu: ["x64"] },
  "node_modules/mac": { os: ["darwin"], cpu: ["arm64"] },
  "node_modules/musl": { os: ["linux"], cpu: ["arm64"], libc: ["musl"] },
};

test("follows links, takes the nearest copy, and only the guest's addons", () => {
  expect([...neededBy(LOCK, ["node_modules/ours"], "arm64").keys()]).toEqual([
    "node_modules/ours",
    "packages/ours",
    "packages/ours/node_modules/a",
    "node_modules/b",
    "node_modules/arm",
  ]);
});
