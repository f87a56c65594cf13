// The upload example gives each request a capability and a signal of its own.
import { fork, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { Agent, request, type IncomingMessage } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { notRun, type Figure } from "../measure.js";
import type { Holdings } from "../soak-probe.js";

const SERVICE = "../../../../packages/capward/examples/dist/upload-service/main.js";
const [EARLY, ALL] = [10_000, 100_000];
const CLIENTS = 10;
const CONTENT = "x".repeat(1024);

type Step = readonly [method: string, path: string, status: number];

/** What each client repeats, as a tenant of its own. */
const ROUND: readonly Step[] = [
  ["PUT", "notes.txt", 201],
  ...Array.from({ length: 7 }, (): Step => ["GET", "notes.txt", 200]),
  ["GET", "missing.txt", 404],
  ["GET", "..%2Fother%2Fnotes.txt", 403],
];

async function client(port: number, tenant: string, requests: number): Promise<void> {
  for (let sent = 0; sent < requests; sent += ROUND.length) {
    const agent = new Agent({ keepAlive: true });
    for (const [method, path, status] of ROUND) {
      const headers = { "x-tenant": tenant };
      const options = { host: "127.0.0.1", port, method, path: `/files/${path}`, headers, agent };
      const call = request(options).end(method === "PUT" ? CONTENT : undefined);
      const [response] = (await once(call, "response")) as [IncomingMessage];
      const body = await text(response);
      if (response.statusCode !== status || (status === 200 && body !== CONTENT))
        throw new Error(`${method} ${path} gave a wrong answer, with ${response.statusCode}.`);
    }
    agent.destroy();
  }
}

async function after(requests: number, service: ChildProcess, port: number): Promise<Holdings> {
  await Promise.all(
    Array.from({ length: CLIENTS }, (_, i) => client(port, `tenant${i}`, requests / CLIENTS)),
  );
  service.send("measure");
  return ((await once(service, "message")) as [Holdings])[0];
}

export default async function suite(): Promise<Figure[]> {
  if (process.platform !== "linux") return [notRun("Soak", "it counts descriptors in /proc")];
  const data = mkdtempSync(join(tmpdir(), "capward-soak-"));
  const service = fork(new URL(SERVICE, import.meta.url), {
    execArgv: ["--expose-gc", "--import", new URL("../soak-probe.js", import.meta.url).href],
    env: { DATA_DIR: data, PORT: "0" },
    stdio: ["ignore", "pipe", "inherit", "ipc"],
  });
  try {
    const [line] = (await once(service.stdout as Readable, "data")) as [Buffer];
    const port = Number(/\d+/.exec(String(line)));
    const early = await after(EARLY, service, port);
    const late = await after(ALL - EARLY, service, port);
    return (["heap", "descriptors", "sockets"] as const).map((what) => {
      const show = (n: number): string => (what === "heap" ? `${(n / 1e6).toFixed(2)} MB` : `${n}`);
      return {
        name: `The upload example's ${what} after ${ALL} requests, against ${EARLY}`,
        detail: `${show(late[what])}, from ${show(early[what])}`,
        value: late[what] / early[what],
        unit: "×",
        atMost: 1.1,
      };
    });
  } finally {
    service.kill();
    rmSync(data, { recursive: true, force: true });
  }
}
