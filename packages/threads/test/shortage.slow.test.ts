import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";

const OWNER = fileURLToPath(new URL("workers/starved-owner.mjs", import.meta.url));
const NEEDED = 24;
const PLENTY = 60;
const ANSWER = "true,false";

test.runIf(process.platform === "linux")(
  "a worker that lacks a descriptor fails at no cost, or is rightly confined, and the next one starts",
  async () => {
    const order = [0, 1, 2, 4, 8, 12, 16, 23, 24, 25, 0, PLENTY];
    const command = ["--nofile=128", process.execPath, OWNER, JSON.stringify(order)];
    const results = JSON.parse((await promisify(execFile)("prlimit", command)).stdout);
    expect(results).toHaveLength(order.length);
    for (const { free, outcome, charged, left } of results)
      expect({ free, outcome, charged, left }).toEqual(
        free < NEEDED
          ? { free, outcome: expect.stringMatching(/^EMFILE: /), charged: 0, left: 0 }
          : { free, outcome: ANSWER, charged: 1, left: 0 },
      );
  },
  300_000,
);
