import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

/** The third-party and native files that have been loaded once `code` has run. */
function loadedAfter(code) {
  const program = `
    import { createRequire } from "node:module"; import * as capward from "capward"; ${code}
    console.log(JSON.stringify(Object.keys(createRequire(import.meta.url).cache)));`;
  const args = ["--input-type=module", "-e", program];
  return JSON.parse(
    execFileSync(process.execPath, args, { cwd: import.meta.dirname, encoding: "utf8" }),
  );
}

test("importing capward loads no library or native code until it is used", () => {
  expect(loadedAfter("")).toEqual([]);
  expect(loadedAfter('capward.hosts("10.0.0.0/8");').join()).toContain("ipaddr");
});
