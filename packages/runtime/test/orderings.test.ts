import { authorize } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lend, limited, logged, revocable } from "../src/index.js";

test("in any order of uses, a revocation and a loan's end, exactly the uses before both pass", async () => {
  const patterns = new Set();
  await fc.assert(
    fc.asyncProperty(fc.scheduler(), fc.boolean(), async (scheduler, fails) => {
      const events: string[] = [];
      const later = (action) => scheduler.schedule(Promise.resolve()).then(action);
      const budget = limited(testRoot().grant("fs"), { uses: 10 });
      const owner = revocable(budget.cap);
      const log = logged(owner.cap);
      const pending = [later(() => (owner.revoke(), events.push("revoke")))];
      const loan = lend(log.cap, async (cap) => {
        for (let i = 0; i < 4; i++) {
          pending.push(
            later(() => {
              try {
                authorize(cap, "fs.read");
                events.push("allowed");
              } catch (error: any) {
                events.push(error.code);
              }
            }),
          );
        }
        await later(() => {});
        if (fails) throw new Error("failed");
      });
      pending.push(loan.catch(() => {}).then(() => events.push("end")));
      while (scheduler.count() > 0) {
        await scheduler.waitNext(1);
        await new Promise(setImmediate);
      }
      await Promise.all(pending);

      const cut = events.findIndex((event) => event === "revoke" || event === "end");
      const uses = events.filter((event) => event !== "revoke" && event !== "end");
      expect(uses).toEqual([
        ...Array(cut).fill("allowed"),
        ...Array(4 - cut).fill("ERR_CAP_REVOKED"),
      ]);
      expect(budget.remaining()).toBe(10 - cut);
      expect(log.entries().map((entry) => entry.code ?? "allowed")).toEqual(uses);
      patterns.add(`${cut} ${events[cut]}`);
    }),
    { seed: 1, numRuns: 400 },
  );
  // Either ending came first, after each number of uses.
  expect(patterns.size).toBe(10);
});
