import type { Driver } from "@capward/conformance";
import { authorize } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { outcomeOf, refusal } from "../../core/drivers/shared/outcome.js";
import { Process, STALE_MS } from "./cluster/process.js";
import { startPath } from "./cluster/shared-database.js";
import { Replicated } from "./cluster/standby.js";

const GRANT = { allow: { "env.read": true } } as const;

async function start() {
  const { database, owner, end } = await startPath();
  const [parent, other] = [await owner.issue(GRANT), await owner.issue(GRANT)];
  const { token } = await owner.issue(GRANT, { parent: parent.token });
  const servers = new Replicated(database);
  await servers.replicate();
  const node = new Process(database);
  const [revoker, store] = [await new Process(servers).open(), await node.open()];
  const redeem = () => node.act(() => store.redeem(testRoot().grant("env.read"), token));
  const tokens = { parent, other };
  return { database, end, tokens, servers, node, revoker, redeem, held: await redeem() };
}

type System = Awaited<ReturnType<typeof start>>;
type Call = { token: "parent" | "other"; setting: string };

export const walks = 20;

export default {
  start,
  actions: {
    async Revoke({ database, revoker, tokens }, { token, setting }: Call) {
      await database.exec(`set synchronous_commit = ${setting}`);
      return revoker.revoke(tokens[token].id).then(() => "Done", refusal);
    },
    StandbyDown: ({ servers }) => ((servers.isStandbyUp = false), "Done"),
    StandbyUp: ({ servers }) => ((servers.isStandbyUp = true), "Done"),
    Failover: ({ servers }) => servers.failOver().then(() => "Done"),
    Tick: ({ node }) => ((node.timers.now += STALE_MS), "Done"),
    Poll: ({ node }) => node.poll().then(() => "Done"),
    Use: ({ node, held }) =>
      node.act(() => outcomeOf(() => authorize(held.cap, "env.read"), "Allowed")),
    Redeem: (system) => system.redeem().then((held) => ((system.held = held), "Done"), refusal),
  },
  stop: ({ end }) => end(),
  outcomes: ["Allowed", "Revoked", "Unavailable"],
} satisfies Driver<System>;
