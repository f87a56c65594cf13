import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { outcome } from "./outcome.js";

// A second installation. Of the package's layers, core alone holds the root and knows tokens.
const copy = mkdtempSync(join(tmpdir(), "capward-"));
for (const entry of ["package.json", "dist"]) {
  cpSync(fileURLToPath(new URL(`../../../core/${entry}`, import.meta.url)), join(copy, entry), {
    recursive: true,
  });
}
afterAll(() => rmSync(copy, { recursive: true }));

/** Evaluates `expression` in a new process, after `setUp`, with the copies as `first` and `second`. */
function inProcess(setUp, expression) {
  const program = `
    import * as first from "capward";
    import * as second from "${pathToFileURL(join(copy, "dist/index.js")).href}";
    import { testRoot } from "capward/testing";
    const outcome = ${outcome.toString()};
    ${setUp};
    console.log(JSON.stringify(${expression}));`;
  const cwd = fileURLToPath(new URL(".", import.meta.url));
  return JSON.parse(
    execFileSync(process.execPath, ["--input-type=module", "-e", program], {
      cwd,
      encoding: "utf8",
    }),
  );
}

test.each(["first.claimRoot()", "testRoot()"])("after %s, another copy gets no root", (claim) => {
  const erase = `for (const key of Object.getOwnPropertySymbols(globalThis)) Reflect.deleteProperty(globalThis, key)`;
  expect(inProcess(`${claim}; ${erase}`, "outcome(second.claimRoot)")).toBe("ERR_CAP_ROOT_CLAIMED");
});

test("once another copy has the root, there is no root for tests either", () => {
  const seen = inProcess("second.claimRoot()", "[outcome(first.claimRoot), outcome(testRoot)]");
  expect(seen).toEqual(["ERR_CAP_ROOT_CLAIMED", "ERR_CAP_ROOT_CLAIMED"]);
});

test("a refusal of one copy is found by the other", () => {
  const seen = inProcess(
    `let found;
    try { second.authorize(second.claimRoot().grant("fs"), "db", "t") }
    catch (cause) { found = first.refusalIn(new Error("outer", { cause })) }`,
    `[found instanceof first.CapError, found.code, found.permission, found.target]`,
  );
  expect(seen).toEqual([true, "ERR_CAP_PERMISSION", "db", "t"]);
});

test("a capability counts only in the copy that made it", () => {
  const seen = inProcess(
    `const cap = second.claimRoot().grant("db")`,
    `[second, first].map(({ authorize }) => outcome(() => authorize(cap, "db")))`,
  );
  expect(seen).toEqual(["allowed", "ERR_CAP_FORGED"]);
});
