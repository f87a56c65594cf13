import type { Driver, Pick } from "@capward/conformance";
import type { Cap } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { revocable } from "@capward/runtime";
import { machine, state, type Snapshot } from "@capward/typestate";
import { IMITATIONS } from "../../core/drivers/shared/imitations.js";
import { ANY_DATA, CELLS, change, isChanged } from "./typestate/mutable-data.js";
import { outcomeOf, refusal } from "../../core/drivers/shared/outcome.js";
import { at } from "../../core/drivers/shared/untyped.js";

/* oxlint-disable typescript/unbound-method -- methods are borrowed on purpose */
const FAKE = -1;
const FAILURE = new Error("the transition failed");

/** What a transition's code does: give its result, or throw. */
type Behaviour = () => never;
type Loose = { readonly state: string } & Record<string, (...args: unknown[]) => unknown>;

function define(onTransition: (event: { from: string; transition: string; to: string }) => void) {
  return machine({ idle: state(ANY_DATA), running: state(), passed: state(), failed: state() })
    .transition("start", { from: "idle", to: "running", run: (_, behave: Behaviour) => behave() })
    .transition("finish", {
      from: "running",
      to: ["passed", "failed"],
      requires: "fs.write",
      run: async (_, _cap, behave: () => Promise<{ state: "passed" }>) => behave(),
    })
    .transition("reset", { from: ["passed", "failed"], to: "idle" })
    .build({ initial: "idle", onTransition });
}

interface System {
  readonly Job: ReturnType<typeof define>;
  readonly handles: Loose[];
  readonly snapshots: Snapshot[];
  readonly heard: Set<string>;
  readonly pending: { finish(target: string): void; readonly outcome: Promise<string> }[];
  readonly cap: Cap<"fs">;
  readonly revoke: () => void;
  readonly hook: { throws: boolean };
}

const loose = (handle: unknown): Loose => handle as Loose;
const failure = (error: unknown): string => (error === FAILURE ? "Threw" : refusal(error));

function named({ handles }: System, index: number, pick: Pick): Loose {
  if (index !== FAKE) return at(handles, index);
  const ofAnotherMachine = (): unknown => define(() => undefined).create();
  return loose(pick([...IMITATIONS, ofAnotherMachine])(at(handles, 0) as never));
}

/** By the handle's own method, by one borrowed from another handle, or by `send`. */
function invoke(system: System, handle: Loose, name: string, args: unknown[], pick: Pick): unknown {
  const { handles } = system;
  if (system.Job.isLive(handle) && !handles.includes(handle))
    throw new Error("an imitation counts as live");
  const method = handles.find((other) => name in other)?.[name];
  if (name === "start" && !method) throw new Error("the first handle lacks its transition");
  const send = at(handles, 0)["send"] as () => unknown;
  return method && pick([true, false])
    ? Reflect.apply(method, handle, args)
    : Reflect.apply(send, handle, [name, ...args]);
}

async function call(
  system: System,
  index: number,
  name: string,
  throws: boolean,
  cap: Cap,
  pick: Pick,
): Promise<string> {
  let finish: ((target: string) => void) | undefined;
  system.hook.throws = throws && (name === "reset" || (name === "start" && pick([false, true])));
  const behave = (): unknown => {
    if (throws && !system.hook.throws) throw FAILURE;
    if (name !== "finish") return undefined;
    return new Promise(
      (resolve, reject) =>
        (finish = (target) => (target ? resolve({ state: target }) : reject(FAILURE))),
    );
  };
  const keep = (made: unknown): string => outcomeOf(() => system.handles.push(loose(made)));
  try {
    const made = invoke(
      system,
      named(system, index, pick),
      name,
      name === "finish" ? [cap, behave] : [behave],
      pick,
    );
    if (made instanceof Promise !== (name === "finish"))
      throw new Error(`${name} has the wrong form`);
    if (!(made instanceof Promise)) return keep(made);
    const outcome = made.then(keep, failure);
    if (!finish) return await outcome;
    system.pending.push({ finish, outcome });
    return "Pending";
  } catch (error) {
    if (name === "finish" && index !== FAKE)
      throw new Error("an async transition threw, and did not reject", { cause: error });
    return failure(error);
  } finally {
    system.hook.throws = false;
  }
}

export default {
  start(_initial, pick) {
    const heard = new Set<string>();
    const hook = { throws: false };
    const Job = define(({ from, transition, to }) => {
      if (hook.throws) throw FAILURE;
      heard.add(`${from} ${transition} ${to}`);
    });
    return {
      Job,
      handles: [loose(Job.create(pick(CELLS)()))],
      snapshots: [],
      heard,
      hook,
      pending: [],
      ...revocable(testRoot().grant("fs")),
    };
  },
  actions: {
    Call: (
      system,
      { handle, name, throws }: { handle: number; name: string; throws: boolean },
      pick,
    ) => call(system, handle, name, throws, system.cap, pick),
    CallWithWrongCap: (system, handle: number, pick) =>
      call(system, handle, "finish", false, system.cap.narrow("fs.read"), pick),
    Settle: ({ pending }, target: string) => {
      const { finish, outcome } = at(pending.splice(0, 1), 0);
      finish(target);
      return outcome;
    },
    Revoke: ({ revoke }) => outcomeOf(revoke),
    Restore: async (system, handle: number, pick) => {
      try {
        const saved = JSON.stringify(system.Job.snapshot(named(system, handle, pick) as never));
        system.handles.push(loose(await system.Job.restore(JSON.parse(saved))));
        return "Done";
      } catch (error) {
        return refusal(error);
      }
    },
    Save: ({ Job, handles, snapshots }, handle: number) =>
      outcomeOf(() => snapshots.push(Job.snapshot(at(handles, handle) as never))),
    Load: async ({ Job, handles, snapshots }, snapshot: number) => {
      handles.push(loose(await Job.restore(at(snapshots, snapshot))));
      return "Done";
    },
    ChangeHandle: ({ handles }, handle: number) =>
      outcomeOf(() => change(at(handles, handle)["data"])),
    ChangeSnapshot: ({ snapshots }, snapshot: number) =>
      outcomeOf(() => change(at(snapshots, snapshot).data)),
  },
  observe: ({ Job, handles, snapshots, heard }) => ({
    contents: [...handles, ...snapshots].map(({ data }) => isChanged(data)),
    views: handles.map((handle) => ({ state: handle.state, isLive: Job.isLive(handle) })),
    heard: new Set([...heard].map((line) => line.split(" "))),
  }),
  outcomes: [
    "Done",
    "Pending",
    "Threw",
    "Forged",
    "Consumed",
    "NoSuchTransition",
    "Lacking",
    "Revoked",
  ],
} satisfies Driver<System>;
