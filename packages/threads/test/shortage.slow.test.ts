import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";

const OWNER = fileURLToPath(new URL("workers/starved-owner.mjs", import.meta.url));
const PLENTY = 60;
const ANSWER = "true,false";
/** In the worker, Node's loader takes a package.json that it cannot open for a missing or invalid one. */
const FAILURE =
  /^(EMFILE|ERR_WORKER_INIT_FAILED): .*EMFILE|^ERR_MODULE_NOT_FOUND: Cannot find package|too many open files/;

test.runIf(process.platform === "linux")(
  "a worker that lacks a descriptor fails or is rightly confined, and the next one starts",
  async () => {
    const order = [...Array(13).keys(), PLENTY];
    const command = ["--nofile=128", process.execPath, OWNER, JSON.stringify(order)];
    const results = JSON.parse((await promisify(execFile)("prlimit", command)).stdout);
    expect(results[0].outcome).toContain("EMFILE");
    expect(results.at(-1)).toMatchObject({ outcome: ANSWER, charged: 1, left: 0 });
    for (const { outcome, charged, left, leftByNode } of results) {
      if (outcome !== ANSWER) expect(outcome).toMatch(FAILURE);
      expect(charged).toBeLessThanOrEqual(1);
      // Node itself can lose a descriptor when it fails to make a worker's event loop.
      expect(left).toBeLessThanOrEqual(leftByNode);
    }
  },
  300_000,
);
