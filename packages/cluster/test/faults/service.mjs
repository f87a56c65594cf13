// A replica that issues, uses, revokes and prunes at random, and sends its parent what happened.
// An error that no fault explains is left uncaught, which ends the process and fails the test.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { openStore } from "@capward/cluster";
import { authorize, claimRoot } from "@capward/core";
import pg from "pg";
import { chanceOf, now } from "./chance.mjs";

const { number, seed, connection, listen, staleMs, plenty } = JSON.parse(process.argv[2]);
const base = claimRoot().grant("*");
const grant = { allow: { "env.read": true } };
const ENDED = ["ERR_CAP_REVOKED", "ERR_CAP_FORGED"];

const events = [];
const record = (kind, more) => events.push({ kind, process: number, at: now(), ...more });
const flush = (done) => process.send(events.splice(0), done);
const expecting =
  (...codes) =>
  (error) => {
    if (![...codes, "ERR_CAP_UNAVAILABLE"].includes(error.code)) throw error;
  };

/** All processes' tokens. The lasting ones are never revoked, and everyone holds them throughout. */
const tokens = [];
const recent = () => tokens.filter(({ lasts }) => !lasts).slice(-12);
const loops = [];
let isRunning = true;

function repeat(name, step) {
  const chance = chanceOf(`${seed} ${number} ${name}`);
  loops.push(
    (async () => {
      // oxlint-disable-next-line no-unmodified-loop-condition
      while (isRunning) await step(chance);
    })(),
  );
}

async function issue({ uses, parent, lasts = false }) {
  const options = { ...(uses && { uses }), ...(parent && { parent: parent.token }) };
  const { id, token } = await store.issue(grant, options);
  const [depth, hasBudget] = [(parent?.depth ?? 0) + 1, Boolean(uses ?? parent?.hasBudget)];
  record("issued", { id, token, uses, parent: parent?.id, depth, hasBudget, lasts });
}

async function redeem({ id, token }) {
  const start = now();
  const held = await store.redeem(base, token).catch((error) => error);
  const outcome = held instanceof Error ? String(held.code) : "allowed";
  record("redeem", { id, outcome, start, at: start, end: now() });
  return outcome === "allowed" ? held : undefined;
}

/** With no budget it does not wait, so that only the lease stands between it and a stale answer. */
async function use({ id, hasBudget }, { cap, ready }) {
  const start = now();
  let [outcome, at] = ["allowed", start];
  try {
    if (hasBudget) await ready();
    at = now();
    authorize(cap, "env.read", "CI");
  } catch (error) {
    outcome = String(error.code);
  }
  record("use", { id, outcome, start, at, end: now() });
  return outcome;
}

async function hold(token, ms, pauseMs) {
  const held = await redeem(token);
  if (!held) return;
  // oxlint-disable-next-line no-unmodified-loop-condition
  for (const end = now() + ms; isRunning && now() < end; await sleep(pauseMs))
    if (["ERR_CAP_EXHAUSTED", ...ENDED].includes(await use(token, held))) break;
  await held.release();
}

/** Repeats the call until it returns, as the manual says. */
async function revoke({ id }) {
  record("revoking", { id });
  for (; ; await sleep(50)) {
    try {
      await store.revoke(id);
      return record("revoked", { id });
    } catch (error) {
      // It was pruned. That must last too, but it ends nothing in this process at once.
      if (error.code === "ERR_CAP_ARGUMENT") return record("revoked", { id, process: undefined });
      expecting()(error);
    }
  }
}

/** Tries once more each token that was revoked, in case a failover has brought it back. */
async function finish(ids) {
  for (const token of tokens.filter(({ id }) => ids.includes(id)))
    await (await redeem(token))?.release();
  await store.close();
  flush(() => process.exit());
}

process.on("disconnect", () => process.exit(1));
const store = await openStore(new pg.Pool(connection), { staleMs, listen });
const prober = new pg.Pool({ ...connection, max: 1 }).on("error", () => {});
await issue({ uses: number % 2 ? plenty : undefined, lasts: true });
flush();
await once(process, "message");

process.on("message", async ({ issued = [], stop, revoked }) => {
  tokens.push(...issued);
  for (const token of issued.filter(({ lasts }) => lasts))
    repeat(token.id, () => hold(token, Infinity, 25).then(() => sleep(25)));
  if (revoked) await finish(revoked);
  if (!stop) return;
  isRunning = false;
  await Promise.all(loops);
  record("stopped");
});
setInterval(flush, 25);
record("started");

repeat("probe", async () => {
  await prober.query("insert into probes default values").then(
    () => record("probe"),
    () => {},
  );
  await sleep(40);
});
repeat("issue", async ({ below, pick }) => {
  await sleep(below(600));
  const parents = [...recent(), ...tokens.slice(0, 4)].filter(({ depth }) => depth < 4);
  const uses = pick([undefined, undefined, plenty, 1 + below(20), 20 + below(200)]);
  await issue({ uses, parent: below(2) ? pick(parents) : undefined }).catch(expecting(...ENDED));
});
repeat("revoke", async ({ below, pick }) => {
  await sleep(below(800));
  const token = pick(recent());
  if (token) await revoke(token);
});
repeat("prune", async ({ below }) => {
  await sleep(below(3000));
  await store.prune().then((count) => record("pruned", { count }), expecting());
});
for (const lane of [1, 2, 3, 4])
  repeat(`use ${lane}`, async ({ below, pick }) => {
    await sleep(50);
    const token = pick(recent());
    if (token) await hold(token, below(4000), token.hasBudget ? pick([5, 40]) : 40);
  });
