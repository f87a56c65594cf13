import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";

const PACKAGES = join(import.meta.dirname, "../../../packages");

/** What `call` throws where `core` and `std` are installed with this version of ipaddr.js, or none. */
function thrownBy(call, version) {
  const cwd = mkdtempSync(join(tmpdir(), "capward-broken-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const path of ["core/dist", "core/package.json", "std/dist", "std/package.json"])
    cpSync(join(PACKAGES, path), join(cwd, "node_modules/@capward", path), { recursive: true });
  if (version) {
    const library = join(cwd, "node_modules/ipaddr.js");
    mkdirSync(library);
    writeFileSync(join(library, "package.json"), JSON.stringify({ version }));
    writeFileSync(join(library, "index.js"), "");
  }
  const program = `import { claimRoot } from "@capward/core"; import * as std from "@capward/std";
    const all = claimRoot().grant("*");
    try { ${call} } catch (error) { console.log(error.code, error.message); }`;
  const args = ["--input-type=module", "-e", program];
  return execFileSync(process.execPath, args, { cwd, env: {}, encoding: "utf8" });
}

describe.each([
  ["missing", undefined],
  ["of another major version", "1.9.1"],
])("when ipaddr.js is %s", (_, version) => {
  test.each([
    'std.hosts("127.0.0.1")',
    'std.hosts("*")',
    "std.publicHosts()",
    'std.applyGrant(all, { allow: { net: true }, deny: { net: ["a.test"] } })',
    'std.applyGrant(all, { allow: { net: ["10.0.0.0/8"] } })',
  ])("%s says that the installation is broken", (call) => {
    expect(thrownBy(call, version)).toMatch(/^ERR_CAP_UNSUPPORTED .*is broken.*ipaddr\.js/);
  });
});
