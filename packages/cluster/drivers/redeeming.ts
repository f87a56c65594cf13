import type { Redemption } from "@capward/cluster";
import type { Driver } from "@capward/conformance";
import { authorize } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { outcomeOf, refusal } from "../../core/drivers/shared/outcome.js";
import { isPause, Process } from "./cluster/process.js";
import { startPath } from "./cluster/shared-database.js";

const GRANT = { allow: { "env.read": ["LANG"] } };
const base = () => testRoot().grant("*");

async function start() {
  const { database, owner, end } = await startPath();
  const [parent, other] = [await owner.issue(GRANT), await owner.issue(GRANT)];
  const child = await owner.issue(GRANT, { parent: parent.token, uses: 1 });
  const node = new Process(database);
  const stores = { same: await node.open(), second: await node.open() };
  node.delayed.add("look_up").add("poll");
  return { database, end, node, stores, tokens: { parent, child, other } };
}

type System = Awaited<ReturnType<typeof start>> & { redeeming?: Promise<Redemption<"*">> };
type Call = { token: keyof System["tokens"]; store: keyof System["stores"] };

function held({ redeeming }: System): Promise<Redemption<"*">> {
  if (!redeeming) throw new Error("nothing was looked up");
  return redeeming;
}

async function use(system: System, name: string): Promise<string> {
  const { cap } = await held(system);
  return system.node.act(() => outcomeOf(() => authorize(cap, "env.read", name), "Allowed"));
}

async function recall({ database, node, tokens }: System): Promise<string> {
  const rival = new Process(database);
  const store = await rival.open();
  const { ready, release } = await rival.act(() => store.redeem(base(), tokens.child.token));
  let outcome = "Kept";
  const wait = () => ready().then(() => (outcome = "Given"), refusal);
  await rival.act(() => void wait());
  // A poll that was under way was read before the recall.
  await node.answer("poll");
  await node.poll();
  await rival.act(() => rival.timers.fire(isPause));
  const seen = outcome;
  await rival.act(release);
  return seen;
}

export const walks = 20;

export default {
  start,
  actions: {
    async LookUp(system) {
      await system.node.act(() => {
        system.redeeming = system.stores.same.redeem(base(), system.tokens.child.token);
        system.redeeming.catch(refusal);
      });
      return "Done";
    },
    async Answer(system) {
      await system.node.answer("look_up");
      return held(system).then(() => "Done", refusal);
    },
    Revoke: ({ node, stores, tokens }, { token, store }: Call) =>
      node.act(() => stores[store].revoke(tokens[token].id).then(() => "Done")),
    Ready: async (system) =>
      system.node.act((await held(system)).ready).then(() => "Done", refusal),
    Use: (system) => use(system, "LANG"),
    UseOutOfScope: (system) => use(system, "SECRET"),
    Recall: recall,
  },
  stop: ({ end }) => end(),
  outcomes: ["Allowed", "Revoked", "Exhausted", "OutOfScope", "Given", "Kept"],
} satisfies Driver<System>;
