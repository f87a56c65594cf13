import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { npm, ROOT, run } from "./folder.js";

export const COMPILERS: readonly string[] = ["ts5@npm:typescript@5.9", "ts7@npm:typescript@7"];
export const USER_TOOLS: readonly string[] = [...COMPILERS, "@types/node@20"];

const WORKER = `import { isMainThread } from "node:worker_threads";
import { allows, claimRoot, dir, startWorker, takeCaps } from "capward";
if (isMainThread) {
  const all = claimRoot().grant("*");
  startWorker(all, new URL(import.meta.url), { caps: { data: all.within(dir(".")) } });
} else {
  const { data } = takeCaps({ data: "fs.read" });
  console.log(allows(data, "fs.read", "a"), allows(data, "fs.read", "../a"));
}`;

/** What a newcomer does in a project that has `capward` installed. */
export function useFacade(directory: string): void {
  const node = (...args: string[]): string => run(directory, process.execPath, ...args);
  const [, example = ""] =
    /```ts\n(.*?)```/s.exec(readFileSync(join(ROOT, "README.md"), "utf8")) ?? [];
  writeFileSync(join(directory, "example.ts"), example);
  for (const compiler of ["ts5", "ts7"]) {
    node(
      `node_modules/${compiler}/bin/tsc`,
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
      "--types",
      "node",
      "--outDir",
      compiler,
      "example.ts",
    );
    assert.equal(node(`${compiler}/example.js`), "true\nERR_CAP_SCOPE\n");
  }
  assert.equal(node("--no-warnings", "-p", 'typeof require("capward").claimRoot'), "function\n");
  writeFileSync(join(directory, "worker.js"), WORKER);
  assert.equal(node("worker.js"), "true false\n");
  writeFileSync(join(directory, "raw.js"), 'import fs from "node:fs"; fs.rmSync("a");');
  assert.match(npm(directory, "exec", "--no", "--", "capward", "audit"), /fs\.rmSync/);
  if (node("--no-warnings", "-p", 'require("capward").sandbox.support().supported') !== "true\n")
    return console.log("not run: capward run, since this system cannot confine a child");
  const script = "head -c6 raw.js; cat worker.js || echo refused";
  const command = ["capward", "run", "--read", "raw.js", "--", "sh", "-c", script];
  assert.equal(npm(directory, "exec", "--no", "--", ...command), "importrefused\n");
}

/** `directory` has `capward`, the compilers and `@types/node` installed. */
export function checkDeclarations(directory: string): void {
  const program = 'export * as all from "capward"; export * as testing from "capward/testing";';
  writeFileSync(join(directory, "all.ts"), program);
  const flags =
    "--noEmit --strict --module nodenext --target esnext --types node --skipLibCheck false";
  for (const compiler of ["ts5", "ts7"])
    run(
      directory,
      process.execPath,
      `node_modules/${compiler}/bin/tsc`,
      ...flags.split(" "),
      "all.ts",
    );
}
