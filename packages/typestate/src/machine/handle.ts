import { CapError } from "@capward/core";

export type Status = "live" | "busy" | "spent";

/** What the engine knows of one state of one machine. */
export interface Kind {
  readonly machine: object;
  readonly state: string;
}

// A constructor can be reached from any handle. This cannot.
export const KEY: object = {};
const { freeze } = Object;

/** The kind of a genuine handle; otherwise `undefined`. */
export let kindOf: (value: unknown) => Kind | undefined;
export let statusOf: (handle: HandleBase) => Status;
export let setStatus: (handle: HandleBase, status: Status) => void;

/** What every handle has. Each state of each machine adds its own transitions. */
export class HandleBase<State extends string = string, Data = unknown> {
  readonly #kind: Kind;
  #status: Status = "live";
  readonly state: State;
  readonly data: Data;

  constructor(key: unknown, kind: Kind, data: Data) {
    if (key !== KEY) throw forged();
    this.#kind = kind;
    this.state = kind.state as State;
    this.data = data;
    freeze(this);
  }

  static {
    kindOf = (value: unknown): Kind | undefined =>
      typeof value === "object" && value !== null && #kind in value ? value.#kind : undefined;
    statusOf = (handle: HandleBase): Status => handle.#status;
    setStatus = (handle: HandleBase, status: Status): void => {
      handle.#status = status;
    };
  }
}
freeze(freeze(HandleBase).prototype);

export function forged(): CapError {
  return new CapError(
    "ERR_CAP_FORGED",
    "Expected a handle of this machine. Pass on the very object that create() or a transition returned.",
  );
}
