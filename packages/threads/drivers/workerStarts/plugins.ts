// The rows of the spec that start a worker from a directory of plugins.
import disk from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { SHARE_ENV, type Worker } from "node:worker_threads";
import { defineScope, type Cap, type Scope } from "@capward/core";
import { applyGrant, dir, file, programs, subdir, workerFiles } from "@capward/std";
import { startWorker } from "@capward/threads";

const A = "plugins/a.cjs";
const FILES = [A, "plugins/b.cjs", "plugins/private/a.cjs", "outside.cjs", "elsewhere/a.cjs"];
const LINKS = {
  alias: "plugins",
  "plugins/out.cjs": "../outside.cjs",
  "plugins/dangling.cjs": "../missing.cjs",
  "plugins/private/up.cjs": "../a.cjs",
};

/** Runs `visit` with a new tree as the working directory. Each file reports that it ran. */
export async function amongPlugins<T>(visit: () => Promise<T>): Promise<T> {
  const [before, options] = [process.cwd(), process.env["NODE_OPTIONS"]];
  const top = disk.mkdtempSync(join(tmpdir(), "capward-plugins-"));
  process.chdir(top);
  try {
    for (const name of FILES) {
      disk.mkdirSync(dirname(name), { recursive: true });
      const text = `require("node:worker_threads").parentPort.postMessage(["ran ${name}"]);`;
      disk.writeFileSync(name, text, { mode: 0o755 });
    }
    for (const [name, text] of Object.entries(LINKS)) disk.symlinkSync(text, name);
    return await visit();
  } finally {
    if (options === undefined) delete process.env["NODE_OPTIONS"];
    else process.env["NODE_OPTIONS"] = options;
    process.chdir(before);
    disk.rmSync(top, { recursive: true });
  }
}

type Launch = (all: Cap<"*">) => Worker;

const plugins = (): Scope<"fs"> => dir("plugins", { except: ["private"] });
const preload = (): string => `--require=${resolve("outside.cjs")}`;
const start = (cap: Cap, entry: string | URL, options?: object): Worker =>
  startWorker(cap as Cap<"*">, entry, options);
const from =
  (entry: string | URL, place = plugins, options = (): object => ({})): Launch =>
  (all) =>
    start(all.within(workerFiles(file("unused.cjs"), place())), entry, options());
const granted =
  (entry: string): Launch =>
  (all) =>
    start(
      applyGrant(all, { allow: { "process.thread": ["plugins"], process: ["./outside.cjs"] } }),
      entry,
    );
const withOwnOptions = (options: object): Launch =>
  from(A, plugins, () => ((process.env["NODE_OPTIONS"] = preload()), options));

export const PLUGINS: Record<string, Launch> = {
  pluginOutside: from("outside.cjs"),
  pluginDotDot: from("plugins/../outside.cjs"),
  pluginLinkOut: from("plugins/out.cjs"),
  pluginDanglingLink: from("plugins/dangling.cjs"),
  pluginExcepted: from("plugins/private/a.cjs"),
  pluginThroughException: from("plugins/private/up.cjs"),
  pluginBesideFile: from("plugins/b.cjs", () => file(A)),
  pluginBehindEntry: from("alias/a.cjs", () => subdir(".", "alias")),
  pluginExecArgv: from(A, plugins, () => ({ execArgv: [preload()] })),
  pluginNodeOptions: from(A, plugins, () => ({ env: { NODE_OPTIONS: preload() } })),
  pluginDataText: from("data:text/javascript,0"),
  pluginDataUrl: from(new URL("data:text/javascript,0")),
  pluginEval: from(A, plugins, () => ({ eval: true })),
  pluginOutsideGrant: (all) =>
    start(applyGrant(all, { allow: { "process.thread": ["plugins"] } }), "outside.cjs"),
  pluginListedAsProgram: granted("outside.cjs"),
  pluginUnderDir: (all) => start(all.narrow("process.thread").within(plugins()), A),
  pluginUnderPrograms: (all) => start(all.within(programs(`./${A}`)), A),
  pluginAllUnderDir: (all) => start(all.within(plugins()), A),
  pluginsByPath: from(A, () => "plugins" as never),
  pluginsByCustomScope: from(A, () => defineScope("fs", () => true)),
  pluginsNone: (all) => start(all.within(workerFiles()), A),
  pluginInDir: from(A),
  pluginAsFile: from(A, () => file(A)),
  pluginInSubdir: from(A, () => subdir(".", "plugins")),
  pluginInGrant: granted(A),
  pluginLinkIn: from("alias/a.cjs"),
  pluginLinkTurned(all) {
    // A later scope is asked after `workerFiles` has answered, and before the worker starts.
    const turning = defineScope("process.thread", () => {
      disk.rmSync("alias");
      disk.symlinkSync("elsewhere", "alias");
      return true;
    });
    return start(all.within(workerFiles(plugins())).within(turning), "alias/a.cjs");
  },
  pluginInheritedOptions: withOwnOptions({}),
  pluginSharedOptions: withOwnOptions({ env: SHARE_ENV }),
};
