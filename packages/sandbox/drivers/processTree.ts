import type { Driver, Pick } from "@capward/conformance";
import { combine } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring, revocable } from "@capward/runtime";
import { sandbox } from "@capward/sandbox";
import { dir } from "@capward/std";
import { refusal } from "../../core/drivers/shared/outcome.js";
import { untyped, type AnyCap } from "../../core/drivers/shared/untyped.js";
import { bounded, converse, type Conversation } from "./children/conversation.js";
import { shared } from "./children/shared.js";
import { know, living, type Known } from "./children/processes.js";
import { endUnder } from "./children/trouble.js";
import { MODES } from "./children/modes.js";

export { whyNot } from "./children/support.js";
/** Each walk starts several children. */
export const walks = 3;

interface Ending {
  readonly part: "programs" | "files";
  readonly expires: boolean;
}

interface ProcessTreeSystem {
  readonly cap: AnyCap;
  readonly end: (ending: Ending) => void;
  readonly sibling: Conversation;
  readonly processes: Map<string, Known>;
  shell?: Conversation;
}

const HERE = { cwd: import.meta.dirname };
/** Prints its id once it has left the group. If confinement fails to end it, it ends by itself. */
const STRAY = "setsid sh -c 'echo $PPID $$; exec sleep 60 >&- 2>&-'";
/** With a clock that the driver moves, this is only how often the timer looks at it. */
const LIFETIME_MS = 20;

const root = testRoot();
const programs = untyped(root.grant("process.spawn.confined"));
const files = untyped(root.grant("fs.read").within(dir(HERE.cwd)));

const sibling = shared(
  () => Promise.resolve(converse(sandbox.spawn(combine(programs, files), "/bin/sh", HERE))),
  (shell) => shell.end(),
);

function endable(parent: AnyCap): { cap: AnyCap; end: (expires: boolean) => void } {
  let now = 0;
  const { cap, revoke } = revocable(expiring(parent, { ms: LIFETIME_MS, clock: () => now }).cap);
  return { cap, end: (expires) => (expires ? void (now = LIFETIME_MS) : revoke()) };
}

async function start(_: unknown, pick: Pick): Promise<ProcessTreeSystem> {
  const parts = { programs: endable(programs), files: endable(pick(Object.values(MODES))(files)) };
  return {
    cap: untyped(combine(parts.programs.cap, parts.files.cap)),
    end: ({ part, expires }) => parts[part].end(expires),
    sibling: await sibling.take(),
    processes: new Map(),
  };
}

function shellOf({ shell }: ProcessTreeSystem): Conversation {
  if (!shell) throw new Error("nothing was launched");
  return shell;
}

/** Runs a command that prints the id of each of these processes. */
async function grow(
  system: ProcessTreeSystem,
  command: string,
  ...names: string[]
): Promise<string> {
  const ids = (await shellOf(system).ask(command)).split(" ");
  names.forEach((name, index) => system.processes.set(name, know(ids[index] ?? "")));
  return "Done";
}

async function closing(system: ProcessTreeSystem, cause: () => unknown): Promise<unknown> {
  const left = shellOf(system).closed.then(() => living(system.processes));
  await cause();
  return { tag: "Closed", value: await bounded("close", left) };
}

async function launch(system: ProcessTreeSystem): Promise<string> {
  try {
    system.shell = converse(sandbox.spawn(system.cap, "/bin/sh", HERE));
  } catch (error) {
    return refusal(error);
  }
  return grow(system, "echo $$", "first");
}

async function runToEnd({ cap }: ProcessTreeSystem): Promise<unknown> {
  try {
    const script = `echo $(${STRAY} &)`;
    const { stdout } = await sandbox.execFile(cap, "/bin/sh", ["-c", script], HERE);
    return { tag: "Closed", value: living(new Map([["stray", know(stdout.split(" ")[1] ?? "")]])) };
  } catch (error) {
    return refusal(error);
  }
}

function exit(system: ProcessTreeSystem, name: string): Promise<unknown> {
  if (name === "first") return closing(system, () => shellOf(system).end());
  return grow(system, "kill $parent; wait $parent; echo");
}

export default {
  start,
  async stop({ shell }) {
    sibling.release();
    await shell?.end();
  },
  actions: {
    Launch: launch,
    RunToEnd: runToEnd,
    Fork: (system) => grow(system, "sleep 60 >&- 2>&- & echo $!", "child"),
    Daemonize: (system) =>
      grow(system, `(${STRAY} & exec sleep 60 >&- 2>&-) & parent=$!`, "parent", "stray"),
    Exit: exit,
    End: (system, ending: Ending) => closing(system, () => system.end(ending)),
    EndUnder: (_, trouble: string) => endUnder(trouble),
    EndDerived(system) {
      revocable(system.cap).revoke();
      return grow(system, "echo");
    },
  },
  async observe(system) {
    const answer = await system.sibling.ask("echo sibling");
    return { alive: living(system.processes).add(answer) };
  },
  outcomes: ["Done", "Closed", "Unattended", "Revoked", "Expired"],
} satisfies Driver<ProcessTreeSystem>;
