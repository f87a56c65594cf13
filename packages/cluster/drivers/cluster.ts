import { setImmediate as turn } from "node:timers/promises";
import { openStore, type Store } from "@capward/cluster";
import type { Driver } from "@capward/conformance";
import { authorize } from "@capward/core";
import { followFakeTimers, testRoot } from "@capward/core/testing";
import { PGlite } from "@electric-sql/pglite";
import { outcomeOf } from "../../core/drivers/shared/outcome.js";
import { Link } from "./cluster/link.js";
import { isNextPoll, isPause, STALE_MS } from "./cluster/process.js";
import { Timers } from "./cluster/timers.js";

/** The spec's lease is two ticks, and a node must refuse as soon as they have passed. */
const TICK_MS = STALE_MS / 2;

type Statement = { node: number; name: string };
type Node = Awaited<ReturnType<typeof redeem>>;
type Command = string | { tag: string; value: unknown };

interface System {
  readonly owner: Store;
  readonly id: string;
  readonly nodes: readonly Node[];
  readonly undo: readonly (() => void)[];
  /** The budget as last listed, and how many statements the nodes had run by then. */
  listed?: { readonly left: number; readonly runs: number };
}

/** Starting PGlite takes seconds, so all paths share one, and each has a token of its own. */
let opened: Promise<{ database: PGlite; owner: Store }> | undefined;

let paths = 0;

async function open() {
  const database = await PGlite.create();
  return { database, owner: await openStore(database, { staleMs: STALE_MS }) };
}

async function redeem(database: PGlite, token: string, hasBudget: boolean) {
  const [link, timers] = [new Link(database), new Timers()];
  const store = await timers.during(() => openStore(link, { staleMs: STALE_MS }));
  const redeeming = timers.during(() => store.redeem(testRoot().grant("env.read"), token));
  for (const name of hasBudget ? ["poll", "trade"] : ["poll"]) {
    await Promise.race([link.sent(name), redeeming.then(() => link.sent(name))]);
    await link.arrive(name);
    link.reply(name);
  }
  return { link, timers, ...(await redeeming) };
}

async function start(initial: Record<string, unknown>): Promise<System> {
  const world = initial["world"] as { total: number; nodes: Map<number, unknown> };
  const { database, owner } = await (opened ??= open());
  const undo = [followFakeTimers(), Timers.install()];
  const budget = world.total > 0 ? { uses: world.total } : {};
  const { id, token } = await owner.issue({ allow: { "env.read": true } }, budget);
  const nodes: Node[] = [];
  while (nodes.length < world.nodes.size)
    nodes.push(await redeem(database, token, world.total > 0));
  await turn();
  const system = { owner, id, nodes, undo };
  for (const command of initial["prelude"] as Command[]) {
    const { tag, value } = typeof command === "string" ? { tag: command, value: [] } : command;
    await actions[tag as keyof typeof actions](system, value as never);
  }
  return system;
}

/** Acts as one node, and then lets it send what it has to. */
async function at({ nodes }: System, n: number, action: (node: Node) => unknown): Promise<string> {
  const node = nodes[n];
  if (!node) throw new Error(`there is no node ${n}`);
  const outcome = await node.timers.during(() => action(node));
  await turn();
  node.timers.fire(isPause);
  await turn();
  return typeof outcome === "string" ? outcome : "Done";
}

async function observe(system: System) {
  const { owner, id, nodes } = system;
  const runs = nodes.reduce((sum, { link }) => sum + link.runs, 0);
  if (system.listed?.runs !== runs)
    system.listed = { runs, left: (await owner.list()).find((each) => each.id === id)?.left ?? 0 };
  const { left } = system.listed;
  const underWay = nodes.flatMap(({ link }, node) =>
    [...link.underWay.keys()].map((name) => ({ node, name })),
  );
  return { shown: { left, underWay: new Set(underWay) } };
}

const actions = {
  Use: (system, n: number) =>
    at(system, n, ({ cap }) => outcomeOf(() => authorize(cap, "env.read"), "Allowed")),
  Release: (system, n: number) => at(system, n, ({ release }) => void release()),
  async Revoke({ owner, id }) {
    await owner.revoke(id);
    await turn();
    return "Done";
  },
  Tick({ nodes }) {
    for (const { timers } of nodes) timers.now += TICK_MS;
    return "Done";
  },
  Poll: (system, n: number) => at(system, n, ({ timers }) => timers.fire(isNextPoll)),
  Notify: (system, n: number) => at(system, n, ({ link }) => link.notify() || "NotNotified"),
  Arrive: (system, { node, name }: Statement) => at(system, node, ({ link }) => link.arrive(name)),
  Reply: (system, { node, name }: Statement) => at(system, node, ({ link }) => link.reply(name)),
  Cut: (system, { node, name }: Statement) => at(system, node, ({ link }) => link.cut(name)),
  Late: (system, { node, seq }: { node: number; seq: number }) =>
    at(system, node, ({ link }) => link.repeatTrade(seq)),
  // It gets no further reply, notification or timer, so it does nothing more.
  Crash: () => "Done",
} satisfies Driver<System>["actions"];

export const walks = 5;

export default {
  start,
  actions,
  observe,
  async stop({ owner, id, nodes, undo }) {
    for (const { link } of nodes) await link.close();
    for (const each of undo) each();
    await owner.revoke(id);
    await owner.prune();
    // PGlite has no autovacuum, and dead rows would slow each later path.
    if (++paths % 50 === 0) await (await opened)?.database.exec("vacuum");
  },
  outcomes: ["Allowed", "Exhausted", "Revoked", "Unavailable"],
} satisfies Driver<System>;
