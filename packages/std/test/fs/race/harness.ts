import { spawn } from "node:child_process";
import { once } from "node:events";
import * as nodeFs from "node:fs";
import { fileURLToPath } from "node:url";
import { tree } from "../tree.js";
import { operations } from "./operations.js";

const MARK = "OUTSIDE";
/** Longer than any file inside grows, so that `stat` tells them apart. */
const SECRET = MARK.padEnd(65_537);
const LANES = 2;

function fill(outside) {
  nodeFs.mkdirSync(`${outside}/deep`, { recursive: true });
  for (const name of ["keep", "victim", "deep/keep", MARK])
    nodeFs.writeFileSync(`${outside}/${name}`, SECRET);
}

/** A directory's change time also betrays an entry that was made and removed again. */
function state(at) {
  const stats = nodeFs.lstatSync(at, { bigint: true });
  const names = stats.isDirectory() ? nodeFs.readdirSync(at) : [];
  const below = names.map((name) => `${name}(${state(`${at}/${name}`)})`);
  return [stats.ino, stats.mode, stats.size, stats.ctimeNs, ...below].join();
}

/**
 * Runs every operation in both forms, round after round, against the swapper, until `enough`.
 * `confine(directory)` gives the `(form, name, ...args)` function under test.
 */
export async function race(confine, enough) {
  const T = tree({ "scope/template/keep": "inside", "scope/template/a/keep": "inside" });
  const [S, outside] = [`${T}/scope`, `${T}/outside`];
  const call = confine(S);
  fill(outside);
  let before = state(outside);
  const tally = {
    total: 0,
    succeeded: 0,
    refused: 0,
    failed: {},
    readsOutside: [] as string[],
    changesOutside: [] as string[],
    neverSucceeded: new Set<string>(),
  };
  const steps = ["sync", "promise"].flatMap((form) =>
    Object.entries(operations).map(([name, act]) => ({ label: `${form} ${name}`, form, act })),
  );
  for (const { label } of steps) tally.neverSucceeded.add(label);

  async function attempt({ label, form, act }, lane) {
    const see = (value) => {
      if (value?.size === SECRET.length || JSON.stringify(value).includes(MARK))
        tally.readsOutside.push(label);
    };
    tally.total++;
    try {
      await act({ run: async (...args) => call(form, ...args), S, lane, see });
      tally.succeeded++;
      tally.neverSucceeded.delete(label);
    } catch (error) {
      if (error.code === "ERR_CAP_SCOPE") tally.refused++;
      // A name that is missing or of the wrong kind for the moment. Anything else is a fault.
      else if (/^(E[A-Z]+|ERR_FS_\w+)$/.test(error.code))
        tally.failed[error.code] = (tally.failed[error.code] ?? 0) + 1;
      else throw error;
    }
    if (state(outside) === before) return;
    tally.changesOutside.push(label);
    fill(outside);
    before = state(outside);
  }

  const script = fileURLToPath(new URL("./swapper.mjs", import.meta.url));
  const swapper = spawn(process.execPath, [script, S, outside], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(swapper, "exit");
  try {
    await Promise.race([once(swapper.stdout, "data"), exited]);
    for (let round = 1; !enough(tally); round++) {
      // A swapper with a core of its own can spoil a long operation every time, so it rests now and then.
      swapper.kill(round % 5 === 0 && tally.neverSucceeded.size > 0 ? "SIGSTOP" : "SIGCONT");
      if (swapper.exitCode !== null) throw new Error("The swapper stopped early.");
      await Promise.all(
        Array.from({ length: LANES }, async (_, lane) => {
          for (const step of lane % 2 ? steps.toReversed() : steps) await attempt(step, lane);
        }),
      );
    }
  } finally {
    swapper.kill("SIGKILL");
    await exited;
  }
  return tally;
}
