import type { Socket } from "node:dgram";
import type { CapError, Use } from "@capward/core";
import { report } from "../../ending.js";
import { replace } from "../arguments.js";

type Callback = (...results: unknown[]) => void;

/** Closes a UDP socket when the use that bound it ends. */
export class Life {
  readonly #socket: Socket;
  readonly #close: (callback?: () => void) => Socket;
  /** Node forgets the callbacks of a socket that closes. */
  readonly #waiting = new Set<Callback>();
  #stop: (() => void) | undefined;
  #ending: CapError | undefined;
  #isClosed = false;
  #isBound = false;

  constructor(socket: Socket) {
    this.#socket = socket;
    this.#close = socket.close.bind(socket);
    replace(socket, "close", (callback?: () => void) => {
      if (!this.#ending) {
        this.#isClosed = true;
        return this.#close(callback);
      }
      // Node throws on a second close, and the holder cannot know that there was a first.
      this.#closeIfOpen();
      if (typeof callback === "function") process.nextTick(callback);
      return socket;
    });
  }

  get ending(): CapError | undefined {
    return this.#ending;
  }

  /** Whether the holder has closed it. */
  get isClosed(): boolean {
    return this.#isClosed;
  }

  get isBound(): boolean {
    return this.#isBound;
  }

  get hasOwner(): boolean {
    return this.#stop !== undefined;
  }

  /** A `bind` that failed can be tried again, so the owner can change. */
  belongTo(use: Use): void {
    this.#stop?.();
    this.#stop = use.onEnd((error) => this.#end(error));
  }

  /** Runs `act` with a callback that is called once: by Node, or else with the ending. */
  withCallback(given: unknown, act: (callback: Callback | undefined) => void): void {
    if (typeof given !== "function") return act(undefined);
    const callback: Callback = (...results) => {
      if (this.#waiting.delete(callback)) Reflect.apply(given, this.#socket, results);
    };
    act(callback);
    this.#waiting.add(callback);
  }

  /** Sees each of the socket's events before the holder does. */
  notice(event: string): void {
    if (event === "listening") this.#isBound = true;
    if (event === "close") this.#stop?.();
    // Node puts off a close until a pending bind is done, and forgets it if that fails.
    if (event === "error" && this.#ending) process.nextTick(() => this.#closeIfOpen());
  }

  #closeIfOpen(): void {
    try {
      this.#close();
    } catch {
      // It is closed already.
    }
  }

  #end(error: CapError): void {
    this.#ending = error;
    this.#closeIfOpen();
    for (const callback of this.#waiting) process.nextTick(callback, error);
    // After "close", so that `await once(socket, "close")` resolves.
    if (!this.#isClosed) this.#socket.once("close", () => report(this.#socket, error));
  }
}
