import type { Driver } from "@capward/conformance";
import { authorize } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { outcomeOf, refusal } from "../../core/drivers/shared/outcome.js";
import { Process, STALE_MS } from "./cluster/process.js";
import { startPath } from "./cluster/shared-database.js";

const GRANT = { allow: { "env.read": true } } as const;

async function start() {
  const { database, owner, end } = await startPath();
  const [parent, other] = [await owner.issue(GRANT), await owner.issue(GRANT)];
  const child = await owner.issue(GRANT, { parent: parent.token });
  const node = new Process(database);
  const store = await node.open();
  const redeem = (token: string) =>
    node.act(() => store.redeem(testRoot().grant("env.read"), token));
  const held = { child: await redeem(child.token), other: await redeem(other.token) };
  await node.poll();
  node.delayed.add("poll");
  return { owner, end, node, held, tokens: { parent, child } };
}

type System = Awaited<ReturnType<typeof start>>;

export const walks = 20;

export default {
  start,
  actions: {
    Revoke: ({ owner, tokens }, token: "parent" | "child") =>
      owner.revoke(tokens[token].id).then(() => "Done", refusal),
    Prune: async ({ owner }) => ({ tag: "Removed", value: await owner.prune() }),
    Tick: ({ node }) => ((node.timers.now += STALE_MS), "Done"),
    Poll: ({ node }) => node.poll().then(() => "Done"),
    Use: ({ node, held }, token: "child" | "other") =>
      node.act(() => outcomeOf(() => authorize(held[token].cap, "env.read"), "Allowed")),
  },
  stop: ({ end }) => end(),
  outcomes: ["Allowed", "Revoked", "Unavailable", "Removed", "BadArgument"],
} satisfies Driver<System>;
