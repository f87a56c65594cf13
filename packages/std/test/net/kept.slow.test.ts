import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test, vi } from "vitest";

vi.setConfig({ testTimeout: 300_000 });

const CHILD = fileURLToPath(new URL("kept.child.mjs", import.meta.url));
/** Less than the smallest leak, which is a `WeakRef` in a set. */
const BYTES = 30;

async function kept(way, times) {
  // Without the compilers, whose output is on the heap too.
  const flags = ["--expose-gc", "--no-opt", "--no-maglev", "--no-sparkplug", "--no-flush-bytecode"];
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, CHILD, way, times]);
  return Number.parseFloat(stdout);
}

test("the measure sees what is kept", async () => {
  expect(await kept("control", 2000)).toBeGreaterThan(BYTES);
});

test.each([
  ...["revoked", "expired", "dropped", "dropped while open", "aborted"].map(
    (how) => `own signal, ${how}`,
  ),
  ...["revoked", "expired", "dropped"].map((how) => `lasting signal, ${how}`),
  "expiring",
  "lend",
  "logged",
])("a capability for each use keeps nothing: %s", async (way) => {
  expect(await kept(way, 2000)).toBeLessThan(BYTES);
});

test.each(["fetch, own signal", "fetch, lasting signal", "fetch, aborted afterwards", "agent"])(
  "a capability for each request keeps nothing: %s",
  async (way) => expect(await kept(way, 500)).toBeLessThan(BYTES),
);

test.each(["readFile, own signal", "readFile, lasting signal", "writeFile, lasting signal"])(
  "a file call keeps nothing: %s",
  async (way) => expect(await kept(way, 3000)).toBeLessThan(BYTES),
);
