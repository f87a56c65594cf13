import { once } from "node:events";
import { revocable, sandbox } from "capward";
import { duration, median, type Figure } from "../measure.js";
import type { Confining } from "./grant.js";

const [FEW, MANY] = [20, 200];
const ROUNDS = 3;

/** Nanoseconds for which one `revoke()` over this many running children blocks. */
async function revoking(parent: Confining, count: number): Promise<number> {
  const { cap, revoke } = revocable(parent);
  const closed: Promise<unknown>[] = [];
  for (let i = 0; i < count; i++) {
    const child = sandbox.spawn(cap, "sh", ["-c", "sleep 600 & echo; wait"]);
    closed.push(new Promise((resolve) => child.once("close", resolve)));
    await once(child.stdout, "data");
  }
  const start = process.hrtime.bigint();
  revoke();
  const time = Number(process.hrtime.bigint() - start);
  await Promise.all(closed);
  return time;
}

export async function ending(cap: Confining): Promise<Figure> {
  const times: [number[], number[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    times[0].push(await revoking(cap, FEW));
    times[1].push(await revoking(cap, MANY));
  }
  const [few, many] = [median(times[0]), median(times[1])];
  return {
    name: `One revocation's time for each of ${MANY} confined children, against each of ${FEW}`,
    detail: `${duration(many)} for ${MANY}, ${duration(few)} for ${FEW}`,
    value: many / MANY / (few / FEW),
    unit: "×",
    atMost: 2,
  };
}
