import { CapError, startUse, type Cap, type Use } from "@capward/core";
import { isThenable } from "../thenable.js";
import { quoted, type Definition, type Transition } from "./definition.js";
import { forged, HandleBase, KEY, kindOf, setStatus, statusOf, type Kind } from "./handle.js";

type Table<T> = Record<string, T | undefined>;
type Method = (this: unknown, ...args: unknown[]) => unknown;

interface StateKind extends Kind {
  readonly allowed: Table<true>;
  readonly make: (data: unknown) => HandleBase;
}

const { apply } = Reflect;
const { create, defineProperty, freeze } = Object;
const table = <T>(): Table<T> => create(null) as Table<T>;

/** Makes the handles of one machine, and moves them. */
export class Engine {
  readonly #definition: Definition;
  readonly #kinds = table<StateKind>();
  readonly #methods = table<Method>();

  constructor(definition: Definition) {
    this.#definition = definition;
    const methods = this.#methods;
    const refuse = (handle: unknown, name: unknown): CapError =>
      this.#noSuchTransition(this.live(handle), name);
    function send(this: unknown, name: unknown, ...args: unknown[]): unknown {
      const method = typeof name === "string" ? methods[name] : undefined;
      if (!method) throw refuse(this, name);
      return apply(method, this, args);
    }

    const classes = new Map(
      Array.from(definition.states.keys(), (state) => {
        class Handle extends HandleBase {}
        const kind: StateKind = {
          machine: this,
          state,
          allowed: table(),
          make: (data) => new Handle(KEY, kind, data),
        };
        this.#kinds[state] = kind;
        defineProperty(Handle.prototype, "send", { value: send });
        return [state, { Handle, kind }];
      }),
    );
    for (const transition of definition.transitions) {
      const value = (methods[transition.name] = this.#method(transition));
      for (const [state, { Handle, kind }] of classes) {
        if (!transition.from.includes(state)) continue;
        kind.allowed[transition.name] = true;
        defineProperty(Handle.prototype, transition.name, { value });
      }
    }
    // Frozen, so that nobody can slip in a parent class and be handed the key.
    for (const { Handle } of classes.values()) freeze(freeze(Handle).prototype);
  }

  make(state: string, data: unknown): HandleBase {
    return (this.#kinds[state] as StateKind).make(data);
  }

  isLive(handle: unknown): boolean {
    return kindOf(handle)?.machine === this && statusOf(handle as HandleBase) === "live";
  }

  /** The kind of a live handle of this machine. Throws for anything else. */
  live(handle: unknown): StateKind {
    const kind = kindOf(handle);
    if (kind?.machine !== this) throw forged();
    const status = statusOf(handle as HandleBase);
    if (status === "live") return kind as StateKind;
    const why =
      status === "busy"
        ? "is in the middle of a transition. Wait for its result"
        : "was consumed by a transition. Use the handle that it returned";
    throw new CapError(
      "ERR_CAP_CONSUMED",
      `This "${kind.state}" handle of ${this.#definition.name} ${why}.`,
    );
  }

  #noSuchTransition({ state, allowed }: StateKind, name: unknown): CapError {
    const names = quoted(Object.keys(allowed)) || "none";
    const asked = typeof name === "string" ? `"${name.slice(0, 200)}"` : "that is not a string";
    return new CapError(
      "ERR_CAP_TRANSITION",
      `${this.#definition.name} has no transition ${asked} in the state "${state}". Allowed: ${names}.`,
    );
  }

  #method(transition: Transition): Method {
    const { name, run, requires, target, to, chooses } = transition;
    const { onTransition } = this.#definition;
    const targets = table<StateKind>();
    for (const state of to) targets[state] = this.#kinds[state];
    const only = targets[to[0] ?? ""];
    // A caller who awaits expects a refusal as a rejection.
    let isAsync = run !== undefined && Reflect.get(run, Symbol.toStringTag) === "AsyncFunction";

    const complete = (handle: HandleBase, output: unknown, use: Use | undefined): HandleBase => {
      const { state, data } = chooses
        ? (Object(output) as { state?: unknown; data?: unknown })
        : { state: undefined, data: output };
      const next = chooses ? (typeof state === "string" ? targets[state] : undefined) : only;
      if (!next)
        throw new CapError(
          "ERR_CAP_TRANSITION",
          `The transition "${name}" must return { state, data } with one of the states ${quoted(to)}.`,
        );
      const ended = use?.ended();
      if (ended) throw ended;
      onTransition?.({ transition: name, from: handle.state, to: next.state });
      setStatus(handle, "spent");
      return next.make(data);
    };
    const completeLater = async (
      handle: HandleBase,
      pending: unknown,
      use: Use | undefined,
    ): Promise<HandleBase> => {
      try {
        return complete(handle, await pending, use);
      } catch (error) {
        setStatus(handle, "live");
        throw error;
      }
    };
    const attempt = (given: unknown, args: unknown[]): unknown => {
      const kind = this.live(given);
      if (!kind.allowed[name]) throw this.#noSuchTransition(kind, name);
      const handle = given as HandleBase;
      // Busy before any of the user's code runs, so that code which calls back is the second comer.
      setStatus(handle, "busy");
      try {
        const use = requires && startUse(args[0] as Cap);
        if (requires) use?.authorize({ permission: requires, target: target?.(handle.data) });
        const output = run?.(handle.data, ...args);
        if (!isThenable(output)) return complete(handle, output, use);
        isAsync = true;
        return completeLater(handle, output, use);
      } catch (error) {
        setStatus(handle, "live");
        throw error;
      }
    };
    return function (...args) {
      try {
        return attempt(this, args);
      } catch (error) {
        if (isAsync) return Promise.reject(error);
        throw error;
      }
    };
  }
}
