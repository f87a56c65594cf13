import type { Socket } from "node:net";
import type { CapError, Use } from "@capward/core";
import { cutterOf } from "../ending.js";

/**
 * One `listen` of a server, and the connections that it accepted. Those outlive `close`, and the
 * next `listen` may be allowed by another member of the capability, so each has its own use.
 */
export class Listening {
  readonly #use: Use;
  readonly #closeServer: (error: CapError) => void;
  readonly #connections = new Set<(error: CapError) => void>();
  #isCurrent = false;
  #unsubscribe: (() => void) | undefined;

  constructor(use: Use, closeServer: (error: CapError) => void) {
    this.#use = use;
    this.#closeServer = closeServer;
  }

  start(): void {
    this.#isCurrent = true;
    this.#update();
  }

  stop(): void {
    this.#isCurrent = false;
    this.#update();
  }

  accept(socket: Socket): void {
    const cutOne = cutterOf(socket);
    this.#connections.add(cutOne);
    socket.once("close", () => {
      this.#connections.delete(cutOne);
      this.#update();
    });
    this.#update();
  }

  /** The capability holds on to this only while there is something to close. */
  #update(): void {
    if (this.#isCurrent || this.#connections.size > 0) {
      this.#unsubscribe ??= this.#use.onEnd((error) => this.#end(error));
    } else {
      this.#unsubscribe?.();
      this.#unsubscribe = undefined;
    }
  }

  #end(error: CapError): void {
    for (const cutOne of this.#connections) cutOne(error);
    if (this.#isCurrent) this.#closeServer(error);
    this.#isCurrent = false;
  }
}
