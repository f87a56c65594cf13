// Everyday commands in each mode of `capward run`. The shell reads the clock, so no start is counted.
import { execFile } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { sandbox } from "capward";
import { notRun, ratio, type Figure } from "../measure.js";
import { grant } from "./grant.js";
import type { Peer } from "./peer.js";
import { COMMAND } from "./starting.js";
import { raceInside, type Child } from "./working.js";

const run = promisify(execFile);
const FILES = 5000;
/** Those below one of the tree's ten folders. */
const SOME = FILES / 10;

const MODES = {
  "`--no-hints`": ["--grant", "../grant.json", "--no-hints"],
  "a saved grant": ["--grant", "../grant.json"],
  "`--no-hints` and a grant in a writable tree": ["--grant", "./grant.json", "--no-hints"],
  "typed flags": ["--write", "."],
  "`--hide '**/.env'`": ["--write", ".", "--hide", "**/.env"],
};

interface Job {
  readonly name: string;
  readonly before?: string;
  readonly timed: string;
  /** Prints how much was done, which must be `amount`. */
  readonly count: string;
  readonly amount: number;
  readonly rounds: number;
  readonly atMost?: Readonly<Record<string, number>>;
}

const SEARCH: Job = {
  name: "`grep -r` over 5,000 files",
  timed: "found=$(grep -rl needle tree | wc -l)",
  count: "echo $found",
  amount: FILES,
  rounds: 15,
  atMost: {
    "a saved grant": 1.3,
    "typed flags": 2,
    "`--hide '**/.env'`": 4,
    "the library": 1.1,
    "the library and an exception": 2,
  },
};
const OTHERS: readonly Job[] = [
  {
    name: "`git status` of 5,000 files",
    timed: "found=$(git -C repo status --short --branch | wc -l)",
    count: "echo $found",
    amount: 1,
    rounds: 7,
  },
  {
    name: "A commit of 20 changed files",
    before: "for file in repo/0/0/*; do echo $EPOCHREALTIME >>$file; done",
    timed: "git -C repo commit -qam change",
    count: "git -C repo diff --name-only HEAD~ | wc -l",
    amount: 20,
    rounds: 7,
  },
  {
    name: "`npm install` of a tarball of 500 files",
    before: "rm -rf app; mkdir app; cd app; echo {} >package.json",
    timed: "npm install --silent --offline --no-audit --cache cache ../package.tgz",
    count: "find node_modules -name '*.txt' | wc -l",
    amount: SOME,
    rounds: 5,
  },
  {
    name: "Copying and removing a tree of 500 files",
    timed: "cp -r tree/0 copy; found=$(rm -rv copy | grep -c txt)",
    count: "echo $found",
    amount: SOME,
    rounds: 7,
  },
];

/** No contender reads the user's own settings. */
const SETTINGS = `export LC_ALL=C GIT_CONFIG_GLOBAL=/dev/null NPM_CONFIG_USERCONFIG=/dev/null
export NPM_CONFIG_UPDATE_NOTIFIER=false GIT_{AUTHOR,COMMITTER}_{NAME,EMAIL}=bench`;

const scriptOf = ({ before = "", timed, count }: Job): string => `set -e
${SETTINGS}
${before}
start=\${EPOCHREALTIME/./}
${timed}
echo "$((\${EPOCHREALTIME/./} - start))e-6 $(${count})"`;

async function makeProject(work: string): Promise<void> {
  const text = `${"a line of a source file, of about the usual length\n".repeat(80)}needle\n`;
  for (let i = 0; i < FILES; i++) {
    const folder = join(work, "tree", `${i % 10}`, `${i % 250}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${i}.txt`), text);
  }
  writeFileSync(join(work, ".env"), "TOKEN=none\n");
  for (const file of ["grant.json", "../grant.json"])
    writeFileSync(join(work, file), JSON.stringify({ allow: { fs: ["."] } }));
  const script = `${SETTINGS}
    cp -r tree/0 package; echo '{"name":"files","version":"1.0.0"}' >package/package.json
    tar czf package.tgz package; cp -r tree repo; cd repo; git init -q; git add -A; git commit -qm all`;
  await run("bash", ["-ec", script]);
}

/** `work` must be the working directory. */
export async function commands(work: string, peer: Peer | string): Promise<Figure[]> {
  await makeProject(work);
  const env = { PATH: process.env["PATH"] };
  const children: Record<string, Child> = { unconfined: () => run("bash", ["job.sh"], { env }) };
  for (const [mode, flags] of Object.entries(MODES))
    children[mode] = () =>
      run(process.execPath, [COMMAND, "run", ...flags, "--", "bash", "job.sh"], { env });
  if (typeof peer !== "string")
    children["sandbox-runtime"] = () => peer.byLibrary('env -i PATH="$PATH" bash job.sh');
  const [whole, excepting] = [grant(work), grant(work, { except: ["**/.env"] })];
  const byLibrary = {
    "the library": () => sandbox.execFile(whole, "bash", ["job.sh"]),
    "the library and an exception": () => sandbox.execFile(excepting, "bash", ["job.sh"]),
  };

  const figures = typeof peer === "string" ? [notRun("Commands under sandbox-runtime", peer)] : [];
  for (const job of [SEARCH, ...OTHERS]) {
    writeFileSync(join(work, "job.sh"), scriptOf(job));
    const all = job === SEARCH ? { ...children, ...byLibrary } : children;
    const times = await raceInside<string>(all, job.amount, job.rounds);
    for (const mode of Object.keys(all).slice(1)) {
      const atMost = job.atMost?.[mode];
      const target = atMost === undefined ? {} : { atMost };
      figures.push(ratio(`${job.name}, with ${mode}`, times, mode, "unconfined", target));
    }
  }
  return figures;
}
