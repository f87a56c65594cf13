import { once } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import type { Driver } from "@capward/conformance";
import { combine, defineScope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { sandbox } from "@capward/sandbox";
import { dir, unixSockets } from "@capward/std";
import { untyped, type AnyCap } from "../../core/drivers/shared/untyped.js";
import { converse, type Conversation } from "./children/conversation.js";
import { MODES } from "./children/modes.js";
import { shared } from "./children/shared.js";

export { whyNot } from "./children/support.js";
/** A table has no order to vary. */
export const walks = 10;

interface Row {
  readonly place: keyof typeof MODES;
  readonly network: "Unscoped" | "CustomScope" | { tag: "Connects" | "Listens"; value: string };
  readonly attempt: { tag: "Connect" | "Serve"; value: string };
}

interface World {
  readonly top: string;
  readonly daemons: Map<string, { server: Server; callers: number }>;
  readonly children: Map<string, Conversation>;
}

const PROGRAM = `
  const dial = (path, done) => net.connect(path).on("error", (error) => done(error.code)).on("end", () => done("ok")).resume();
  readline.createInterface(process.stdin).on("line", (line) => {
    const { tag, value } = JSON.parse(line);
    if (tag === "Connect") return dial(value, console.log);
    const server = net.createServer((socket) => socket.end()).on("error", (error) => console.log(error.code));
    server.listen(value, () => dial(value, (answer) => server.close(() => console.log(answer))));
  });`;

async function makeWorld(): Promise<World> {
  const top = realpathSync(mkdtempSync(`${tmpdir()}/capward-sockets-`));
  const daemons: World["daemons"] = new Map();
  for (const directory of ["work", "out"]) {
    mkdirSync(`${top}/${directory}`);
    const daemon = {
      server: createServer((socket) => (daemon.callers++, socket.end())),
      callers: 0,
    };
    await once(daemon.server.listen(`${top}/${directory}/daemon`), "listening");
    daemons.set(`${directory}/daemon`, daemon);
  }
  symlinkSync("../out/daemon", `${top}/work/toOut`);
  return { top, daemons, children: new Map() };
}

const world = shared(makeWorld, async ({ top, daemons, children }) => {
  await Promise.all([...children.values()].map((child) => child.end()));
  for (const { server } of daemons.values()) server.close();
  rmSync(top, { recursive: true });
});

function networkOf(top: string, network: Row["network"]): AnyCap {
  const all = testRoot().grant("net");
  if (network === "Unscoped") return untyped(all);
  if (network === "CustomScope") return untyped(all.within(defineScope("net", () => true)));
  const permission = network.tag === "Connects" ? "net.connect" : "net.listen";
  return untyped(all.narrow(permission).within(unixSockets(`${top}/${network.value}`)));
}

function childFor({ top, children }: World, { place, network }: Row): Conversation {
  const key = JSON.stringify([place, network]);
  const known = children.get(key);
  if (known) return known;
  const root = testRoot();
  const files = MODES[place](untyped(root.grant("fs").within(dir(`${top}/work`))));
  const cap = untyped(
    combine(root.grant("process.spawn.confined"), files, networkOf(top, network)),
  );
  const child = converse(sandbox.spawn(cap, process.execPath, ["-e", PROGRAM], { cwd: top }));
  children.set(key, child);
  return child;
}

async function attempt(system: World, row: Row): Promise<unknown> {
  const answer = await childFor(system, row).ask(JSON.stringify(row.attempt));
  rmSync(`${system.top}/out/new`, { force: true });
  const reached = new Set<string>();
  for (const [name, daemon] of system.daemons) {
    // A daemon takes its callers in order, so after this one it has counted any that was dropped.
    await once(connect(`${system.top}/${name}`).resume(), "close");
    if (daemon.callers > 1) reached.add(name);
    daemon.callers = 0;
  }
  return { tag: { ok: "Allowed", EACCES: "Refused" }[answer] ?? answer, value: reached };
}

export default {
  start: () => world.take(),
  stop: () => world.release(),
  actions: { Try: attempt },
  outcomes: ["Allowed", "Refused"],
} satisfies Driver<World>;
