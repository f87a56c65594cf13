import type { MessagePort } from "node:worker_threads";
import { CapError, type Cap } from "@capward/core";
import {
  listen,
  takeApart,
  type Control,
  type Recipe,
  type ScopeRule,
} from "@capward/core/unchecked";
import { STD_RECIPES } from "@capward/std/internal";
import { IMPORTS_RECIPES } from "#first-file";
import { sharedNow, type Packed, type Parcel } from "./parcel.js";
import { SharedCounter } from "./shared/counter.js";
import { openChannel } from "./shared/log-channel.js";
import { newMirror, publish } from "./shared/mirror.js";

function notSendable(cap: string, what: string, advice: string, cause?: unknown): CapError {
  const message = `The capability "${cap}" cannot go to a worker: ${what} exists only in this thread. ${advice}`;
  return new CapError("ERR_CAP_NOT_SENDABLE", message, { cause });
}

/** Turns capabilities into a parcel, and keeps the worker's copies in step until `release`. */
export class Packing {
  readonly ports: MessagePort[] = [];
  readonly #packed = new Map<Control, Packed>();
  readonly #releases: (() => void)[] = [];
  readonly #channels: (() => void)[] = [];
  readonly #onChange: () => void;

  /** `onChange` runs after each change that the worker is shown. */
  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  pack(caps: readonly [string, Cap][]): Parcel {
    return new Map(
      caps.map(([name, cap]) => [
        name,
        takeApart(cap).map(({ permissions, scopes, controls }) => ({
          permissions,
          scopes: scopes.map((scope) => recipeOf(name, scope)),
          controls: controls.map((control) => {
            const packed = this.#packed.get(control) ?? this.#share(name, control);
            this.#packed.set(control, packed);
            return packed;
          }),
        })),
      ]),
    );
  }

  closeLogs(): void {
    for (const close of this.#channels.splice(0)) close();
  }

  release(): void {
    for (const release of this.#releases.splice(0)) release();
  }

  #share(capName: string, control: Control): Packed {
    const { name, portable } = control;
    const common = { name, keepOpen: control.keepOpen === true };
    switch (portable?.kind) {
      case "mirror":
        return { ...common, kind: "mirror", memory: portable.memory };
      case "switch":
      case "approval": {
        const memory = newMirror();
        const update = (): void => {
          publish(memory, control.ending ?? control.check?.());
          this.#onChange();
        };
        if (portable.kind === "switch") this.#releases.push(listen(control, update));
        else {
          portable.onChange.add(update);
          this.#releases.push(() => portable.onChange.delete(update));
        }
        update();
        return { ...common, kind: "mirror", memory };
      }
      case "deadline":
        return { ...common, kind: "deadline", at: sharedNow() + portable.remaining() };
      case "budget": {
        const counter = (portable.counter = SharedCounter.from(portable.counter));
        return { ...common, kind: "budget", memory: counter.memory, uses: portable.uses };
      }
      case "log": {
        const { channel, close } = openChannel(portable);
        this.ports.push(channel.port);
        this.#channels.push(close);
        return { ...common, kind: "log", channel };
      }
      default:
        throw notSendable(capName, `its restriction "${name}"`, "Apply it inside the worker.");
    }
  }
}

function recipeOf(capName: string, { name, recipe }: ScopeRule): Recipe {
  if (!IMPORTS_RECIPES && recipe?.module !== STD_RECIPES) {
    const advice = "A bundled program cannot send a custom scope. Apply it inside the worker.";
    throw notSendable(capName, `its scope (${name})`, advice);
  }
  const advice = "Give the scope a recipe whose data can be cloned, or apply it inside the worker.";
  if (!recipe) throw notSendable(capName, `its scope (${name})`, advice);
  try {
    return structuredClone(recipe);
  } catch (cause) {
    throw notSendable(capName, `its scope (${name})`, advice, cause);
  }
}
