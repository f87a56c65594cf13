// The README's first command, word for word, in projects that have a `.env`.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { npm, ROOT, run } from "./folder.js";

export const TEST_RUNNERS: Readonly<Record<string, string>> = {
  jest: "jest --no-watchman",
  vitest: "vitest run --globals",
};

const TEST = `test("reads .env", () => {
  const fs = process.getBuiltinModule("node:fs");
  fs.writeFileSync("seen", fs.readFileSync(".env"));
});`;

/** `directory` has `capward` and the test runner installed. */
export function runFirstCommand(directory: string, runner: string): void {
  const supported = 'require("capward").sandbox.support().supported';
  if (run(directory, process.execPath, "--no-warnings", "-p", supported) !== "true\n")
    return console.log("not run: capward run, since this system cannot confine a child");
  const [command] =
    /^npx capward run .*/m.exec(readFileSync(join(ROOT, "README.md"), "utf8")) ?? [];
  assert.ok(command, "README.md has no capward run");
  const seen = (): string => readFileSync(join(directory, "seen"), "utf8");
  writeFileSync(join(directory, ".env"), "KEY=secret");
  writeFileSync(join(directory, "env.test.js"), TEST);
  // The confined npm inherits no variable that would turn its check for updates off.
  writeFileSync(join(directory, ".npmrc"), "update-notifier=false");
  npm(directory, "pkg", "set", `scripts.test=${TEST_RUNNERS[runner]}`);
  npm(directory, "test");
  assert.equal(seen(), "KEY=secret");
  run(directory, "sh", "-c", command);
  assert.equal(seen(), "");
}
