import { join } from "node:path";
import { inspect } from "node:util";
import type { Driver } from "@capward/conformance";
import { shared } from "./children/shared.js";
import type { Call } from "./confinement/attempts.js";
import { Disk, EMPTY } from "./confinement/disk.js";
import { resolveToLoopback, startServers, type Network } from "./confinement/network.js";
import { startPerformer, type Performer, type Grant, type Place } from "./confinement/places.js";

export { whyNot } from "./children/support.js";
/** A table has no order to vary. */
export const walks = 10;

type Path = readonly string[];
type Attempt =
  | { tag: "Connect"; value: { host: string; server: string } }
  | { tag: "Listen" | "Variable"; value: string }
  | { tag: "Rename" | "Link"; value: { source: Path; destination: Path } }
  | { tag: "Read" | "Write" | "Truncate" | "Chmod" | "Utimes"; value: Path }
  | { tag: "Create" | "Mkdir" | "Symlink" | "Remove"; value: Path };

interface Row {
  readonly place: Place;
  readonly grant: Grant;
  readonly attempt: Attempt;
}

interface World {
  readonly disk: Disk;
  readonly network: Network;
  readonly callers: Map<string, Performer>;
}

interface System extends World {
  /** What each of the spec's variables held before the run. */
  readonly saved: readonly (readonly [string, string | undefined])[];
  readonly restoreResolver: () => void;
}

const VARIABLES = ["APP", "APP_KEY"];

const world = shared<World>(
  async () => ({ disk: new Disk(), network: await startServers(), callers: new Map() }),
  async ({ disk, network, callers }) => {
    await Promise.all([...callers.values()].map((caller) => caller.end()));
    network.close();
    disk.remove();
  },
);

function callFor({ disk, network }: World, { tag, value }: Attempt): Call {
  const at = (path: Path): string => join(disk.top, ...path);
  if (typeof value === "string") return [tag, value];
  if ("host" in value) return [tag, value.host, `${network.ports[value.server]}`];
  if ("source" in value) return [tag, at(value.source), at(value.destination)];
  return [value.join("/") === EMPTY ? "Rmdir" : tag, at(value)];
}

function callerFor({ disk, network, callers }: World, { place, grant }: Row): Performer {
  const key = inspect([place, grant], { depth: null, sorted: true });
  const caller = callers.get(key) ?? startPerformer(grant, place, { top: disk.top, ...network });
  callers.set(key, caller);
  return caller;
}

function effectOf(attempt: Attempt, text: string): unknown {
  if (attempt.tag === "Read") return { tag: "Saw", value: text.split("/") };
  return { tag: attempt.tag === "Listen" ? "Bound" : "Learned", value: text };
}

function isRefusal({ place, grant, attempt: { tag } }: Row, code: string): boolean {
  if (place === "InProcess") return code === "ERR_CAP_SCOPE" || code === "ERR_CAP_PERMISSION";
  // A child with no right to the network may have no resolver.
  if (code === "EAI_AGAIN") return grant.hosts.size + grant.listens.size === 0;
  // Landlock's word for a move by which a file would gain a right.
  if (code === "EXDEV") return place === "Child" && tag === "Rename";
  return code === "EACCES";
}

async function attempt(system: World, row: Row): Promise<unknown> {
  const answer = await callerFor(system, row).call(callFor(system, row.attempt));
  const effects = new Set<unknown>([
    ...system.disk.repair().map((path) => ({ tag: "Changed", value: path.split("/") })),
    ...system.network.reached.splice(0).map((server) => ({ tag: "Reached", value: server })),
  ]);
  if ("code" in answer) {
    return { tag: isRefusal(row, answer.code) ? "Refused" : answer.code, value: effects };
  }
  if (answer.text !== undefined) effects.add(effectOf(row.attempt, answer.text));
  // A child is not told that a variable was kept from it.
  const isWithheld = row.attempt.tag === "Variable" && answer.text === undefined;
  return { tag: isWithheld ? "Refused" : "Allowed", value: effects };
}

export default {
  async start() {
    const saved = VARIABLES.map((name) => [name, process.env[name]] as const);
    for (const name of VARIABLES) process.env[name] = name;
    return { ...(await world.take()), saved, restoreResolver: resolveToLoopback() };
  },
  stop({ saved, restoreResolver }) {
    for (const [name, value] of saved) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
    restoreResolver();
    world.release();
  },
  actions: { Try: attempt },
  outcomes: ["Allowed", "Refused"],
} satisfies Driver<System>;
