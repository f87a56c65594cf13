import { CapError } from "@capward/core";
import { invalidType } from "../../options.js";
import { systemError } from "../call/errors.js";
import { validateDescriptorArguments } from "../call/validate.js";
import { CHANGES, type Descriptor, type DescriptorCall, type Done } from "./descriptor.js";

/** Far above any real descriptor, so that one of these is useless to `node:fs`. */
const FIRST = 2 ** 30;
let opened = 0;

type Raw = (...args: unknown[]) => unknown;
type Now = (number: unknown, args: unknown[]) => unknown;
type Later = (number: unknown, args: unknown[], done: Done) => void;

/** Stand-in numbers for open files, for APIs in which a file is a number. */
export class DescriptorTable {
  readonly #open = new Map<unknown, Descriptor>();

  add(descriptor: Descriptor): number {
    const number = FIRST + (opened++ % FIRST);
    this.#open.set(number, descriptor);
    return number;
  }

  get(number: unknown, syscall: string): Descriptor {
    const descriptor = this.#open.get(number);
    if (descriptor) return descriptor;
    if (typeof number === "number" && number >= FIRST) throw systemError("EBADF", syscall);
    throw new CapError(
      "ERR_CAP_SCOPE",
      "A raw descriptor is refused: no scope can judge it. Open the file through the capability.",
    );
  }

  take(number: unknown): Descriptor {
    const descriptor = this.get(number, "close");
    this.#open.delete(number);
    return descriptor;
  }

  has(number: unknown): boolean {
    return this.#open.has(number);
  }

  /** Node's functions on descriptors, callback and sync, for these numbers alone. */
  functions(): Record<string, Raw> {
    const all: Record<string, Raw> = {};
    const define = (name: string, now: Now, later: Later): void => {
      all[`${name}Sync`] = (number, ...args) => {
        if (!this.has(number)) validateDescriptorArguments(`${name}Sync`, number, args);
        return now(number, args);
      };
      all[name] = (number, ...args) => {
        if (name === "close" && args[0] === undefined) args = [(): void => undefined];
        const at = args.findLastIndex((arg) => typeof arg === "function");
        // In the usual call, the real one lets Node judge the arguments.
        if (!this.has(number) || at < 0 || at < args.length - 1 || (name === "close" && at > 0))
          validateDescriptorArguments(name, number, args);
        if (at < 0) throw invalidType("cb", "of type function");
        const done = args[at] as Done;
        try {
          this.get(number, name);
        } catch (error) {
          return queueMicrotask(() => done(error as Error));
        }
        later(number, args.slice(0, at), done);
      };
    };
    define(
      "close",
      (number) => this.take(number).closeSync(),
      (number, _args, done) =>
        void this.take(number)
          .close()
          .then(() => process.nextTick(done, null), done),
    );
    for (const name of Object.keys(CHANGES) as DescriptorCall[]) {
      // These two also take a path, which a trial call on a descriptor would hand to Node.
      if (name === "readFile" || name === "writeFile") continue;
      define(
        name,
        (number, args) => this.get(number, name).callSync(name, args),
        (number, args, done) => this.get(number, name).call(name, args, done),
      );
    }
    return all;
  }
}
