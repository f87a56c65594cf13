// Each child reads the clock itself, so these figures leave out the cost of starting it.
import { execFile, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { promisify } from "node:util";
import { sandbox } from "capward";
import { median, notRun, race, ratio, type Figure } from "../measure.js";
import { grant } from "./grant.js";

const run = promisify(execFile);
const ROUNDS = 21;
const DOWNLOAD = 256 * 2 ** 20;

/** It prints its seconds, and then how much work it did. */
export type Child = () => Promise<{ stdout: string | Buffer }>;

export async function raceInside<Name extends string>(
  children: Record<Name, Child>,
  amount: number,
  rounds: number = ROUNDS,
): Promise<Record<Name, number>> {
  const entries = Object.entries<Child>(children).map(([name, child]) => {
    const times: number[] = [];
    async function turn(): Promise<void> {
      const [seconds = NaN, done] = String((await child()).stdout)
        .split(" ")
        .map(Number);
      if (done !== amount) throw new Error(`${name} did ${done} of ${amount}.`);
      times.push(seconds * 1e9);
    }
    return { name, times, turn };
  });
  await race(Object.fromEntries(entries.map(({ name, turn }) => [name, turn])), 1, rounds);
  const medians = entries.map(({ name, times }) => [name, median(times.slice(-rounds))]);
  return Object.fromEntries(medians) as Record<Name, number>;
}

export async function downloading(work: string): Promise<Figure> {
  const name = "Downloading 256 MiB over loopback, start left out";
  if (spawnSync("curl", ["--version"]).error) return notRun(name, "curl is not installed");
  const body = Buffer.alloc(DOWNLOAD, "x");
  const server = createServer((_request, response) => response.end(body)).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    const address = `127.0.0.1:${(server.address() as AddressInfo).port}`;
    const cap = grant(work, { server: address });
    const report = ["-w", "%{time_total} %{size_download}"];
    const args = ["-qsS", "--noproxy", "*", "-o", "/dev/null", ...report, `http://${address}/`];
    const times = await raceInside(
      { unconfined: () => run("curl", args), confined: () => sandbox.execFile(cap, "curl", args) },
      DOWNLOAD,
    );
    // The target is no cost; the margin is for the noise between turns.
    return ratio(name, times, "confined", "unconfined", { atMost: 1.05 });
  } finally {
    server.close();
  }
}
