// The root's npm scripts: `node main.js NAME [ARGUMENTS]`.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { install, node, ROOT, turbo } from "./workspace.js";

const [name = "", ...args] = process.argv.slice(2);
const DRIVEN = ["--filter=./packages/*", "--filter=./tools/verify"];
/** What a program uses in its own process, on any system. */
const LIBRARY = ["core", "runtime", "typestate", "rights", "std", "threads"];
const VM_MODULES = ["--experimental-vm-modules", "--disable-warning=ExperimentalWarning"];

/**
 * Builds a workspace, then runs one of its files where the user called npm.
 *
 * @param {string} workspace
 * @param {string} file
 * @param {string[]} fileArgs
 */
function run(workspace, file, fileArgs) {
  turbo(["build", `--filter=./${workspace}`], { quiet: true });
  node([join(ROOT, workspace, file), ...fileArgs], { cwd: process.env["INIT_CWD"] });
}

/**
 * Runs a tier of checks. A task that fails stops only those that need it.
 *
 * @param {string} task
 * @param {string} notice
 */
function check(task, notice) {
  console.error(notice);
  // Turbo prefixes a task's lines and ends with its own, so the table is shown after it.
  const table = join(ROOT, "build/table.txt");
  rmSync(table, { force: true });
  turbo([task, "--output-logs=errors-only", "--continue=dependencies-successful", ...args]);
  if (existsSync(table)) process.stdout.write(readFileSync(table));
}

/** @type {Record<string, () => void>} */
const SCRIPTS = {
  start: () => {
    turbo(["build", ...DRIVEN], { quiet: true });
    node([join(ROOT, "tools/verify/dist/tour/main.js"), ...args], { cwd: process.env["INIT_CWD"] });
  },
  test: () => check("quick", "Building and testing. From cold, this takes about 4 minutes."),
  verify: () => check("verify", "Checking everything. From cold, this takes over 20 minutes."),
  "test:library": () =>
    turbo(["test", "--continue", ...LIBRARY.map((layer) => `--filter=@capward/${layer}`), ...args]),
  build: () => turbo(["build", ...args]),
  traces: () => run("tools/verify", "dist/cli.js", ["traces", ...args]),
  weaken: () => run("tools/verify", "dist/cli.js", ["weaken", ...args]),
  "verify:quint": () => run("tools/verify", "dist/cli.js", ["verify", ...args]),
  "verify:apalache": () => run("tools/verify", "dist/cli.js", ["apalache", ...args]),
  mutate: () => {
    turbo(["build", ...DRIVEN], { quiet: true });
    node([join(ROOT, "tools/verify/dist/cli.js"), "check"], { quiet: true });
    run("tools/verify", "dist/mutation/mutate.js", args);
  },
  report: () => run("tools/verify", "dist/report/main.js", args),
  explore: () => run("packages/checker", "bin/capward-explore.js", args),
  prove: () => run("packages/checker", "bin/capward-prove.js", args),
  bench: () => run("tools/bench", "dist/main.js", args),
  kernels: () => run("tools/kernels", "dist/main.js", args),
  smoke: () => run("tools/release", "dist/main.js", args),
  api: () => {
    turbo(["build"], { quiet: true });
    node([join(ROOT, "node_modules/vitest/vitest.mjs"), "run", "api", "--update"], {
      cwd: join(ROOT, "tools/release"),
    });
  },
  // A package's script too: npm then runs it in that package's directory.
  conform: () => {
    turbo(["build", ...DRIVEN], { quiet: true });
    node([join(ROOT, "tools/verify/dist/cli.js"), "conform", ...args], { cwd: process.cwd() });
  },
  replay: () => {
    turbo(["build", ...DRIVEN], { quiet: true });
    node([...VM_MODULES, join(ROOT, "tools/verify/dist/replay/trace.js"), ...args]);
  },
};

const script = SCRIPTS[name];
if (!script)
  throw new Error(`Unknown script "${name}". Known: ${Object.keys(SCRIPTS).join(", ")}.`);
install();
script();
