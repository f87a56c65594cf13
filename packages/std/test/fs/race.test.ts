// The long form: CAPWARD_RACE_OPERATIONS=100000 npx vitest run test/fs/race.test.ts
import * as nodeFs from "node:fs";
import path from "node:path";
import { testRoot } from "@capward/core/testing";
import { describe, expect, test } from "vitest";
import { dir, fs } from "../../src/index.js";
import { race } from "./race/harness.js";
import { trackDescriptors } from "./tree.js";

const asked = process.env.CAPWARD_RACE_OPERATIONS;
const OPERATIONS = Number(asked ?? 1000);
if (!Number.isSafeInteger(OPERATIONS) || OPERATIONS < 1)
  throw new Error(`CAPWARD_RACE_OPERATIONS must be a positive whole number, not "${asked}".`);
/** On a busy machine the processes seldom overlap, so a run may go on this far to prove its point. */
const BOUND = OPERATIONS + 100_000;
const timeout = BOUND * 5;

function capward(scope) {
  const cap = testRoot().grant("fs").within(dir(scope));
  return (form, name, ...args) => fs[form === "sync" ? `${name}Sync` : name](cap, ...args);
}

function resolved(at) {
  try {
    return nodeFs.realpathSync.native(at);
  } catch {
    return path.join(resolved(path.dirname(at)), path.basename(at));
  }
}

/** Resolve, compare, then act on the resolved path. */
function naive(scope) {
  const checked = (argument) => {
    if (typeof argument !== "string" || !path.isAbsolute(argument)) return argument;
    const real = resolved(argument);
    if (real.startsWith(`${scope}/`)) return real;
    throw Object.assign(new Error("outside"), { code: "ERR_CAP_SCOPE" });
  };
  // Node 24's own cpSync aborts the process if a directory goes while it is being copied.
  return (form, name, ...args) =>
    (form === "sync" && name !== "cp" ? nodeFs[`${name}Sync`] : nodeFs.promises[name])(
      ...args.map(checked),
    );
}

describe.runIf(process.platform === "linux")("while another process swaps in links", () => {
  test("a realpath check is caught reading and changing outside", { timeout }, async () => {
    const caught = (t) => t.readsOutside.length > 0 && t.changesOutside.length > 0;
    const tally = await race(naive, (t) => caught(t) || t.total >= BOUND);
    if (asked) console.log("naive", tally);
    expect(tally.readsOutside).not.toEqual([]);
    expect(tally.changesOutside).not.toEqual([]);
  });

  test("nothing outside a dir scope is read or changed", { timeout }, async () => {
    const share = OPERATIONS / 10;
    const telling = (t) => t.succeeded >= share && t.refused >= share && !t.neverSucceeded.size;
    const opened = trackDescriptors();
    const tally = await race(
      capward,
      (t) => (t.total >= OPERATIONS && telling(t)) || t.total >= BOUND,
    );
    if (asked) console.log("capward", tally);
    expect(tally.readsOutside).toEqual([]);
    expect(tally.changesOutside).toEqual([]);
    expect([...tally.neverSucceeded]).toEqual([]);
    expect(tally.succeeded).toBeGreaterThanOrEqual(share);
    expect(tally.refused).toBeGreaterThanOrEqual(share);
    await expect.poll(opened).toEqual([]);
  });
});
