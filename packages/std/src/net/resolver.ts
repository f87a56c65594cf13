import type { LookupFunction, Socket } from "node:net";
import { CapError } from "@capward/core";
import type { Options } from "../options.js";
import { lookupBy, type Addresses, type Destination } from "./destination.js";

/**
 * The `lookup` of one socket. Node calls it before `connect` returns. A stand-in for `node:net` may
 * look the name up by itself, and then the socket is destroyed before any answer can have come.
 */
export class Resolver {
  readonly #failed: (error: unknown) => never;
  /** Makes the socket's error, for as long as a call of `lookup` is owed. */
  #unasked: (() => CapError) | undefined;

  constructor(failed: (error: unknown) => never) {
    this.#failed = failed;
  }

  lookupOf(destination: Destination): LookupFunction {
    this.#unasked = () => {
      const { target } = destination;
      const message = `net.connect to "${target}" is refused: node:net did not ask Capward for the address, so it cannot be checked. Has it been replaced or mocked?`;
      return new CapError("ERR_CAP_UNSUPPORTED", message, { permission: "net.connect", target });
    };
    return this.#lookup((how) => destination.resolve(how));
  }

  /**
   * Options for a socket that fails as one does whose name is not found, with nothing looked up. One
   * that was destroyed at once would emit its error before `http` has begun to listen for it.
   */
  refusing(error: CapError): Options {
    this.#unasked = () => error;
    return { host: "refused.invalid", port: 0, lookup: this.#lookup(() => Promise.reject(error)) };
  }

  #lookup(
    find: (...how: Parameters<Destination["resolve"]>) => Promise<Addresses>,
  ): LookupFunction {
    return lookupBy((how) => {
      this.#unasked = undefined;
      return find(how).catch(this.#failed);
    });
  }

  enforceOn(socket: Socket): void {
    if (!this.#unasked) return;
    const destroy = socket.destroy.bind(socket);
    Promise.resolve()
      .then(() => this.#unasked && this.#failed(this.#unasked()))
      .catch(destroy);
  }
}
