// The four layers that need nothing of Node, bundled and run without it.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { launchChromium } from "@capward/verify/browser";
import { build } from "rolldown";
import { run } from "./folder.js";

const PROGRAM = `import { allows, claimRoot } from "@capward/core";
import { expiring, revocable } from "@capward/runtime";
import { machine, state } from "@capward/typestate";
import { guard, Rights } from "@capward/rights";
const { cap, revoke } = revocable(expiring(claimRoot().grant("net"), { ms: 60000 }).cap);
const before = allows(cap, "net");
revoke();
const Door = machine({ shut: state(), open: state() }).transition("push", { from: "shut", to: "open" }).build({ initial: "shut" });
console.log((globalThis.result = [before, allows(cap, "net"), Door.create().push().state, guard(1, Rights.READ).guarded.access(Rights.READ)].join()));`;
const EXPECTED = "true,false,open,1";

/** `directory` has the layers installed. */
export async function runElsewhere(directory: string, deno: string): Promise<void> {
  const [input, file] = [join(directory, "program.js"), join(directory, "bundle.js")];
  writeFileSync(input, PROGRAM);
  await build({ input, platform: "browser", output: { file, format: "iife" } });
  assert.equal(run(directory, deno, "run", "--no-config", file), `${EXPECTED}\n`);
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.addScriptTag({ path: file });
    assert.equal(await page.evaluate("result"), EXPECTED);
  } finally {
    await browser.close();
  }
}
