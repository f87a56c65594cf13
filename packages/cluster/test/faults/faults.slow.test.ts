// `CAPWARD_SEED` picks the order of the faults, their victims, and what the processes do.
import { mkdirSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFailed, test } from "vitest";
import { hasPgBouncer } from "../server/programs.js";
import { server } from "../server/scene.js";
import { chanceOf, now } from "./chance.mjs";
import { deploy } from "./deployment.js";
import { faults } from "./faults.js";
import { judge } from "./history.js";

const seed = process.env.CAPWARD_SEED ?? "1";
const limits = { staleMs: 1000, recoveryMs: 1200, probeGapMs: 200, plenty: 1e9 };

function save(history) {
  const folder = resolve(import.meta.dirname, "../../build");
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/history.jsonl`, history.map((each) => JSON.stringify(each)).join("\n"));
  process.stderr.write(`The history of seed ${seed} is in ${folder}/history.jsonl\n`);
}

test.runIf(hasPgBouncer())(
  `four processes keep their promises through faults (seed ${seed})`,
  { timeout: 600_000 },
  async () => {
    const chance = chanceOf(seed);
    const deployment = await deploy(server, { seed, ...limits });
    const { history, all, lasting, until } = deployment;
    onTestFailed(() => save(history));

    async function recover(from: string) {
      const since = now();
      // Long enough that the last attempts have no excuse.
      await sleep(limits.recoveryMs + 500);
      await until(`each process uses each lasting token after ${from}`, () => {
        const uses = all("use").filter(
          ({ start, outcome }) => start > since && outcome === "allowed",
        );
        const isUsed = (number, id) => uses.some((use) => use.process === number && use.id === id);
        return lasting.every(({ id }) => [0, 1, 2, 3].every((number) => isUsed(number, id)));
      });
    }

    await recover("the start");
    for (const name of chance.shuffle(Object.keys(faults))) {
      const start = now();
      const scope = await faults[name](deployment, chance);
      history.push({ kind: "outage", name, start, end: now(), ...scope });
      await recover(name);
    }
    // A slow machine takes longer to give each rule something to judge.
    await until("each rule has had cases", () => {
      const { judged, spent } = judge(history, limits);
      const hasPruned = all("pruned").some(({ count }) => count > 0);
      return (
        judged >= 100 && spent > 0 && hasPruned && all("issued").some(({ depth }) => depth > 2)
      );
    });
    await deployment.stop();
    await sleep(limits.staleMs);
    await deployment.finish();

    const { violations, late } = judge(history, limits);
    expect(violations.slice(0, 20)).toEqual([]);
    expect(late).toBeGreaterThan(0);
  },
);
