import { CapError, printable } from "../errors.js";
import { field } from "../intrinsics.js";
import type { List } from "../list.js";
import { refuseMisnamed } from "../misnamed.js";
import type { Refusal, Restriction } from "./types.js";

/**
 * The key of a hook that hears only that a use was refused. Unlike `record` it is no log, so it
 * costs an allowed use nothing, and a sandbox need not serve calls for it.
 */
export const ON_REFUSAL: unique symbol = Symbol("onRefusal");

interface Listener {
  call: (() => void) | undefined;
  older: Listener | undefined;
  newer: Listener | undefined;
}

/** A restriction as core keeps it: its hooks, whether it has ended, and who waits for that. */
export interface Control extends Restriction {
  readonly isActive: boolean;
  readonly onRefusal: (() => void) | undefined;
  ending: Refusal | undefined;
  /** The newest of a doubly linked list. */
  listeners: Listener | undefined;
  stopWatching: (() => void) | undefined;
  /** Calls of its hooks that threw too late to refuse, oldest first. */
  owed: List<() => void>;
  /** What stands for it outside core: see `endingsOf`. */
  token: ((listener: () => void) => () => void) | undefined;
}

// Counts endings anywhere. While it stands still, what a member has cached is still true, so the
// cost of a use does not grow with the number of restrictions that could end it.
let moment = 0;

export function currentMoment(): number {
  return moment;
}

/** Other names that people give to each hook. */
const SYNONYMS = {
  check: /^(oncheck|allows?|admits?|guard|when|predicate|condition)$/,
  reserve: /^onreserve$/,
  announce: /^onannounce$/,
  settle: /^onsettle$/,
  record: /^onrecord$/,
  watch: /^onwatch$/,
};

function hook<K extends keyof typeof SYNONYMS>(from: Restriction, name: K): Restriction[K] {
  const value = field(from, name);
  if (value === undefined)
    refuseMisnamed("The restriction", from, name, SYNONYMS[name], "function");
  if (value === undefined || typeof value === "function") return value;
  throw CapError.argument(name, "a function", value);
}

export function newControl(restriction: Restriction): Control {
  if (typeof restriction !== "object" || restriction === null) {
    throw CapError.argument("restriction", "an object", restriction);
  }
  const name = field(restriction, "name");
  if (typeof name !== "string") throw CapError.argument("name", "a string", name);
  const check = hook(restriction, "check");
  const reserve = hook(restriction, "reserve");
  const announce = hook(restriction, "announce");
  const record = hook(restriction, "record");
  return {
    name: printable(name),
    keepOpen: field(restriction, "keepOpen") === true,
    check,
    reserve,
    announce,
    settle: hook(restriction, "settle"),
    record,
    watch: hook(restriction, "watch"),
    portable: field(restriction, "portable"),
    isActive: (check ?? reserve ?? announce ?? record) !== undefined,
    onRefusal: field(restriction as { [ON_REFUSAL]?: () => void }, ON_REFUSAL),
    ending: undefined,
    listeners: undefined,
    stopWatching: undefined,
    owed: undefined,
    token: undefined,
  };
}

export function isBudget({ portable }: Control): boolean {
  return portable?.kind === "budget";
}

function rank(code: unknown): number {
  if (code === "ERR_CAP_REVOKED") return 5;
  if (code === "ERR_CAP_EXPIRED") return 4;
  if (code === "ERR_CAP_UNAVAILABLE") return 3;
  return code === "ERR_CAP_EXHAUSTED" ? 2 : 1;
}

/** The refusal to report when two apply, so that the order of a stack does not show in errors. */
export function graver(a: Refusal | undefined, b: Refusal | undefined): Refusal | undefined {
  return !a || (b && rank(b.code) > rank(a.code)) ? b : a;
}

/** A copy that cannot change, with a code that a restriction may give. */
export function fixed(refusal: Refusal): Refusal {
  const { code, reason } = refusal;
  return {
    code: rank(code) > 1 ? code : "ERR_CAP_UNAPPROVED",
    reason: typeof reason === "string" ? reason : "a restriction forbids it",
    cause: field(refusal, "cause"),
  };
}

export function failed(control: Control, cause: unknown): Refusal {
  return { code: "ERR_CAP_UNAPPROVED", reason: `its restriction "${control.name}" threw`, cause };
}

/** Runs `check` or `reserve`. Anything but `undefined` refuses. */
export function ask(control: Control, question: Restriction["check"]): Refusal | undefined {
  try {
    const answer = question?.();
    if (answer === undefined) return undefined;
    const refusal = fixed(answer);
    if (rank(refusal.code) > 3) end(control, refusal);
    return refusal;
  } catch (cause) {
    return failed(control, cause);
  }
}

export function end(control: Control, refusal: Refusal): void {
  if (control.ending) return;
  control.ending = refusal;
  moment++;
  for (let listener = control.listeners; listener; listener = listener.older) {
    const { call } = listener;
    try {
      call?.();
    } catch {
      // A holder's listener must neither spare the next resource nor throw at whoever revoked.
    }
  }
}

/** Calls `listener` when the control ends. Returns a function that stops listening. */
export function listen(control: Control, call: () => void): () => void {
  const { watch } = control;
  const listener: Listener = { call, older: control.listeners, newer: undefined };
  if (listener.older) listener.older.newer = listener;
  control.listeners = listener;
  try {
    if (!listener.older) control.stopWatching = watch?.(() => void ask(control, control.check));
  } catch (cause) {
    // Throwing on would leave the resource open, with its other restrictions not yet listened to.
    end(control, failed(control, cause));
  }
  return () => {
    if (!listener.call) return;
    // `older` stays, because `end` may be standing on this listener.
    const { older, newer } = listener;
    listener.call = listener.newer = undefined;
    if (older) older.newer = newer;
    if (newer) newer.older = older;
    else control.listeners = older;
    const { stopWatching } = control;
    try {
      if (!control.listeners) stopWatching?.();
    } catch {
      // This runs as a resource closes, where nobody could catch it.
    }
  };
}
