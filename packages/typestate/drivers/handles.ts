import type { Driver, Pick } from "@capward/conformance";
import { machine, state } from "@capward/typestate";
import { IMITATIONS } from "../../core/drivers/shared/imitations.js";
import { refusal } from "../../core/drivers/shared/outcome.js";
import { at } from "../../core/drivers/shared/untyped.js";

const FAILURE = new Error("the transition failed");
const REFUSALS = new Set(["Forged", "Consumed", "NoSuchTransition"]);

interface Call {
  readonly handle: number;
  readonly name: string;
}
interface Aim extends Call {
  readonly target: string;
}
interface Handle {
  readonly state: string;
  readonly send: (name: string, choose: () => unknown) => unknown;
}

const now = <S>(_: unknown, choose: () => { state: S }): { state: S } => choose();
const later = async <S>(_: unknown, choose: () => Promise<{ state: S }>): Promise<{ state: S }> =>
  choose();

// In the spec any transition may wait. In the code that is fixed, so each is declared in both forms.
const Door = machine({ open: state(), shut: state() })
  .transition("push", { from: "open", to: ["open", "shut"], run: now<"open" | "shut"> })
  .transition("pull", { from: "shut", to: ["open"], run: now<"open"> })
  .transition("pushLater", { from: "open", to: ["open", "shut"], run: later<"open" | "shut"> })
  .transition("pullLater", { from: "shut", to: ["open"], run: later<"open"> })
  .build({ initial: "open" });

interface Waiting {
  readonly settle: (target: string | undefined) => void;
  readonly result: Promise<unknown>;
}

interface System {
  readonly handles: Handle[];
  readonly pending: Map<number, Waiting>;
}

function send(system: System, { handle, name }: Call, choose: () => unknown, pick: Pick): unknown {
  const first = at(system.handles, 0);
  const receiver = system.handles[handle] ?? pick(IMITATIONS)(first as never);
  return Reflect.apply(first.send, receiver, [name, choose]);
}

function refused(error: unknown): string {
  const reason = refusal(error);
  return REFUSALS.has(reason) ? "Refused" : reason;
}

function keep({ handles }: System, made: unknown): string {
  handles.push(made as Handle);
  return "Done";
}

function settle({ pending }: System, handle: number, target: string | undefined): Promise<unknown> {
  const waiting = pending.get(handle);
  if (!waiting) throw new Error(`handle ${handle} has no pending transition`);
  pending.delete(handle);
  waiting.settle(target);
  return waiting.result;
}

export default {
  start: () => ({ handles: [], pending: new Map() }),
  actions: {
    Create: async (system, _state, pick) => {
      const made = Door.create();
      return keep(system, pick([false, true]) ? await Door.restore(Door.snapshot(made)) : made);
    },
    Move: (system, aim: Aim, pick) => {
      try {
        const choose = (): unknown => ({ state: aim.target });
        return keep(system, send(system, aim, choose, pick));
      } catch (error) {
        return refused(error);
      }
    },
    Begin: async (system, { handle, name }: Call, pick) => {
      let onSettle: Waiting["settle"] | undefined;
      const choose = (): Promise<unknown> =>
        new Promise((resolve, reject) => {
          onSettle = (target) => (target ? resolve({ state: target }) : reject(FAILURE));
        });
      try {
        const result = Promise.resolve(
          send(system, { handle, name: `${name}Later` }, choose, pick),
        );
        if (!onSettle) return await result.then(() => "NotRun");
        system.pending.set(handle, { settle: onSettle, result });
        return "Done";
      } catch (error) {
        return refused(error);
      }
    },
    Finish: (system, { handle, target }: Aim) =>
      settle(system, handle, target).then((made) => keep(system, made), refused),
    Fail: (system, { handle, name }: Call, pick) => {
      const undeclared = pick([undefined, name === "pull" ? "shut" : "ajar"]);
      const isExpected = (error: unknown): boolean =>
        undeclared ? refusal(error) === "NoSuchTransition" : error === FAILURE;
      return settle(system, handle, undeclared).then(
        () => "Finished",
        (error: unknown) => (isExpected(error) ? "Done" : "WrongError"),
      );
    },
  },
  observe: ({ handles }) => ({
    shown: {
      states: new Set(handles.map((handle, index) => [index, handle.state])),
      live: new Set(handles.flatMap((handle, index) => (Door.isLive(handle) ? [index] : []))),
    },
  }),
  outcomes: ["Done", "Refused"],
} satisfies Driver<System>;
