// Each step stands alone. What steps share is installed when the first of them needs it.
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { checkDeclarations, COMPILERS, useFacade, USER_TOOLS } from "./as-user.js";
import { findOverdraft, useChecker } from "./checker.js";
import { oldestPeer, useClusterAlone, useClusterWithPg, useClusterWithPglite } from "./cluster.js";
import { runElsewhere } from "./elsewhere.js";
import { useEverything } from "./everything.js";
import { packer, project, ROOT, run } from "./folder.js";
import { runFirstCommand, TEST_RUNNERS } from "./hidden-env.js";
import { TESTED_LAYERS, testOnNode } from "./newer-node.js";
import { pnpmProject } from "./pnpm.js";
import { programsIn } from "./programs.js";
import { checkRows, checkRuntime, FRAMEWORKS, RUNTIMES, suiteProject } from "./runtimes/index.js";

type Steps = Record<string, () => unknown>;

const PGLITE = "@electric-sql/pglite";

/** Also remembers a failure, so that a slow install is not tried again. */
function shared(make: () => string): () => Promise<string> {
  let made: Promise<string> | undefined;
  return () => (made ??= Promise.resolve().then(make));
}

function group(name: string, members: readonly string[], step: (member: string) => unknown): Steps {
  return Object.fromEntries(members.map((member) => [`${name}:${member}`, () => step(member)]));
}

export function stepsIn(top: string): Steps {
  const pack = packer(top);
  const programs = programsIn(join(top, "programs"));
  const packs = (...layers: string[]): string[] => Object.values(pack(...layers));
  const having = (name: string, ...packages: string[]): string =>
    project(join(top, name), ...packages);
  const cluster = (name: string, ...peers: string[]): string =>
    having(`cluster-${name}`, ...packs("cluster"), ...USER_TOOLS, ...peers);
  const underPnpm = (name: string, layers: string[], ...wanted: string[]): string =>
    pnpmProject(programs("pnpm"), join(top, name), pack(...layers), ...wanted);

  const fromTarballs = shared(() => having("tarballs", ...packs("capward"), ...USER_TOOLS));
  // This installs what is committed.
  const fromGit = shared(() =>
    having("git", `git+${pathToFileURL(resolve(ROOT)).href}`, ...USER_TOOLS),
  );
  const suite = shared(() => suiteProject(join(top, "runtimes"), packs("capward")));
  const layers = readdirSync(join(ROOT, "packages")).filter((each) => each !== "capward");

  return {
    ...group("layers", layers, (layer) => {
      const args = ["--input-type=module", "-e", `import "@capward/${layer}";`];
      run(having(`layer-${layer}`, ...packs(layer)), process.execPath, ...args);
    }),
    "tarballs:readme": async () => useFacade(await fromTarballs()),
    "tarballs:everything": async () => useEverything(await fromTarballs()),
    "git:readme": async () => useFacade(await fromGit()),
    "git:everything": async () => useEverything(await fromGit()),
    ...group("first-command", Object.keys(TEST_RUNNERS), (runner) =>
      runFirstCommand(
        having(
          `first-${runner}`,
          ...packs("capward"),
          ...FRAMEWORKS.filter((one) => one.startsWith(`${runner}@`)),
        ),
        runner,
      ),
    ),
    "pnpm:everything": () => useEverything(underPnpm("pnpm", ["capward"], "capward")),
    "pnpm:checker": () =>
      useChecker(
        underPnpm(
          "pnpm-checker",
          ["checker", "conformance"],
          "@capward/checker",
          "@capward/conformance",
        ),
      ),
    "pnpm:cluster": () =>
      useClusterWithPglite(
        underPnpm(
          "pnpm-cluster",
          ["cluster"],
          "@capward/cluster",
          "@capward/core",
          PGLITE,
          ...USER_TOOLS,
        ),
      ),
    types: () =>
      checkDeclarations(having("types", ...packs("capward"), ...COMPILERS, "@types/node@26")),
    checker: () => useChecker(having("checker", ...packs("checker", "conformance"))),
    verify: () => findOverdraft(having("verify", ...packs("checker"))),
    "cluster:alone": () => useClusterAlone(cluster("alone")),
    "cluster:pglite": () => useClusterWithPglite(cluster("pglite", PGLITE)),
    "cluster:pg": () => useClusterWithPg(cluster("pg", "pg", "@types/pg")),
    "cluster:oldest-pglite": () => useClusterWithPglite(cluster("old-pglite", oldestPeer(PGLITE))),
    "cluster:oldest-pg": () => useClusterWithPg(cluster("old-pg", oldestPeer("pg"), "@types/pg")),
    elsewhere: () =>
      runElsewhere(
        having("elsewhere", ...packs("runtime", "typestate", "rights")),
        programs("deno"),
      ),
    "runtimes:table": checkRows,
    ...Object.fromEntries(
      Object.entries(RUNTIMES).map(([name, runtime]) => [
        `runtimes:${name}`,
        async () => checkRuntime(runtime, await suite(), programs),
      ]),
    ),
    ...group("node24", TESTED_LAYERS, (layer) => testOnNode(programs("node24"), layer)),
  };
}
