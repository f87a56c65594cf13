import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { inspect, isDeepStrictEqual } from "node:util";
import type { Driver } from "@capward/conformance";
import { combine } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { sandbox } from "@capward/sandbox";
import { plant, survey, uproot } from "../../std/drivers/files/tree.js";
import { capabilityFor, TREE, type Row } from "../../std/drivers/hidden/table.js";
import { untyped } from "../../core/drivers/shared/untyped.js";
import { converse } from "./children/conversation.js";
import { shared } from "./children/shared.js";

export { whyNot } from "./children/support.js";
/** A table has no order to vary. */
export const walks = 10;

interface World {
  readonly top: string;
  readonly shells: Map<string, ReturnType<typeof converse>>;
}

const SCRIPTS: Record<Row["attempt"]["tag"], (path: string) => string> = {
  Read: (path) => `cat ${path}`,
  Stat: (path) => `stat -L ${path} >/dev/null`,
  ListNames: (path) => `ls -A ${path}/`,
  Write: (path) => `echo written >>${path}`,
  Remove: (path) => `rm -rf ${path}`,
  Rename: (path) => `mv ${path} new`,
  Link: (path) => `ln ${path} new`,
  Replace: (path) => `mv -f a ${path}`,
};

const world = shared<World>(
  () => Promise.resolve({ top: plant(TREE), shells: new Map() }),
  async ({ top, shells }) => {
    await Promise.all([...shells.values()].map((shell) => shell.end()));
    uproot(top);
  },
);

/** Runs a script in the grant's own shell. Gives its status, and its output on one line. */
async function run({ top, shells }: World, { grant }: Row, script: string) {
  const key = inspect(grant, { depth: null, sorted: true });
  const start = () => {
    const cap = combine(testRoot().grant("process.spawn.confined"), capabilityFor(top, grant));
    return converse(sandbox.spawn(untyped(cap), "/bin/sh", [], { cwd: top }));
  };
  const shell = shells.get(key) ?? start();
  shells.set(key, shell);
  const [status, ...words] = (await shell.ask(`out=$( (${script}) 2>&1); echo $? $out`)).split(" ");
  return { isDone: status === "0", words };
}

/** Keeps the top directory, to which the shells' rules are tied. */
function replant(top: string): void {
  for (const name of readdirSync(top)) rmSync(join(top, name), { recursive: true });
  plant(TREE, top);
}

async function attempt(system: World, row: Row): Promise<unknown> {
  const { tag, value } = row.attempt;
  const before = survey(system.top);
  const { isDone, words } = await run(system, row, SCRIPTS[tag]([".", ...value].join("/")));
  const after = survey(system.top);
  const isChanged = !isDeepStrictEqual(after, before);
  if (isChanged) replant(system.top);

  if (tag === "Remove") {
    const left = new Set([...after.keys()].map(String));
    return {
      tag: "Removed",
      value: new Set([...before.keys()].filter((one) => !left.has(String(one)))),
    };
  }
  const text = words.join(" ");
  if (isChanged) return isDone ? "Changed" : `a change, and then: ${text}`;
  if (!isDone)
    return text.endsWith("Permission denied")
      ? "Refused"
      : text.includes("No such file")
        ? "Absent"
        : text;
  if (tag === "Read") return text === "" ? "Empty" : { tag: "Saw", value: text.split("/") };
  return tag === "ListNames" ? { tag: "Names", value: new Set(words) } : "Found";
}

export default {
  start: () => world.take(),
  stop: () => world.release(),
  actions: { Try: attempt },
  outcomes: ["Saw", "Empty", "Found", "Names", "Changed", "Removed", "Absent", "Refused"],
} satisfies Driver<World>;
