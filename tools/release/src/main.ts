// Runs every step, or those named. `runtimes` stands for each `runtimes:…`.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stepsIn } from "./steps.js";

const top = mkdtempSync(join(tmpdir(), "capward-smoke-"));
process.on("exit", () => rmSync(top, { recursive: true }));

const steps = Object.entries(stepsIn(top));
const asked = process.argv.slice(2);
const isNamed = (name: string, word: string): boolean =>
  name === word || name.startsWith(`${word}:`);

const unknown = asked.find((word) => !steps.some(([name]) => isNamed(name, word)));
if (unknown !== undefined) {
  console.error(
    `There is no step "${unknown}". There are: ${steps.map(([name]) => name).join(", ")}.`,
  );
  process.exit(2);
}

const failed: string[] = [];
for (const [name, step] of steps) {
  if (asked.length > 0 && !asked.some((word) => isNamed(name, word))) continue;
  const started = performance.now();
  try {
    await step();
    console.log(`ok   ${name} (${Math.round((performance.now() - started) / 1000)} s)`);
  } catch (error) {
    const { message, stdout = "" } = error as Error & { stdout?: string };
    console.log(`FAIL ${name}\n${message}\n${stdout}`);
    failed.push(name);
  }
}
if (failed.length > 0) {
  console.log(`To run the failed steps again: npm run smoke -- ${failed.join(" ")}`);
  process.exitCode = 1;
}
