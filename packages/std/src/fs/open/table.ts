import { CapError } from "@capward/core";
import { systemError } from "../call/errors.js";
import { CHANGES, type Descriptor, type DescriptorCall, type Done } from "./descriptor.js";

/** Far above any real descriptor, so that one of these is useless to `node:fs`. */
const FIRST = 2 ** 30;
let opened = 0;

type Raw = (fd: unknown, ...args: unknown[]) => unknown;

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

  /** Node's functions on descriptors, callback and sync, for these numbers alone. */
  functions(): Record<string, Raw> {
    const later =
      (syscall: string, run: (number: unknown, args: unknown[], done: Done) => void): Raw =>
      (number, ...args) => {
        const done = (args.pop() ?? ((): void => undefined)) as Done;
        try {
          this.get(number, syscall);
        } catch (error) {
          return queueMicrotask(() => done(error as Error));
        }
        run(number, args, done);
      };
    const all: Record<string, Raw> = {
      close: later(
        "close",
        (number, _args, done) =>
          void this.take(number)
            .close()
            .then(() => done(null), done),
      ),
      closeSync: (number) => this.take(number).closeSync(),
    };
    for (const name of Object.keys(CHANGES) as DescriptorCall[]) {
      all[name] = later(name, (number, args, done) =>
        this.get(number, name).call(name, args, done),
      );
      all[`${name}Sync`] = (number, ...args) => this.get(number, name).callSync(name, args);
    }
    return all;
  }
}
