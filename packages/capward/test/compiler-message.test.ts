import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

test("a wrong capability makes the compiler name the missing permission", () => {
  const flags = [
    "--ignoreConfig",
    "--noEmit",
    "--strict",
    "--skipLibCheck",
    "--module",
    "nodenext",
    "--types",
    "node",
  ];
  const compiler = here("../../../node_modules/typescript/bin/tsc");
  const { stdout } = spawnSync(
    process.execPath,
    [compiler, ...flags, here("fixtures/wrong-capability.ts")],
    { encoding: "utf8" },
  );
  expect(stdout).toContain(`Property '"net.connect"' is missing`);
  expect(stdout).toContain(`Property '"fs.write"' is missing`);
}, 30_000);
