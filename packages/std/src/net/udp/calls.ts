import type { Socket } from "node:dgram";
import { CapError, type Cap, type Use } from "@capward/core";
import { report } from "../../ending.js";
import { isOutOfDescriptors } from "../../libraries/ambient-shortage.js";
import { Destination, type NetPermission } from "../destination.js";
import { startNetUse } from "../refund.js";
import type { Life } from "./life.js";
import type { Peers } from "./peers.js";

function notRunning(): Error {
  return Object.assign(new Error("Not running"), { code: "ERR_SOCKET_DGRAM_NOT_RUNNING" });
}

/** Judges each call on a UDP socket as a use of its own, and hands it to Node. */
export class Calls {
  readonly #cap: Cap;
  readonly #socket: Socket;
  readonly #family: 4 | 6;
  readonly #life: Life;
  readonly #peers: Peers;
  #isInNode = false;
  #binds = 0;
  /** A `bind` whose name is being looked up. Other calls wait for it, as they do in Node. */
  #binding: Promise<unknown> | undefined;

  constructor(cap: Cap, socket: Socket, family: 4 | 6, life: Life, peers: Peers) {
    this.#cap = cap;
    this.#socket = socket;
    this.#family = family;
    this.#life = life;
    this.#peers = peers;
  }

  /** Whether Node is carrying out a call that is allowed already. */
  get isInNode(): boolean {
    return this.#isInNode;
  }

  noteBind(): void {
    this.#binds++;
  }

  outsideNode<T>(act: () => T): T {
    return this.#run(false, act);
  }

  #run<T>(isInNode: boolean, act: () => T): T {
    const before = this.#isInNode;
    this.#isInNode = isInNode;
    try {
      return act();
    } finally {
      this.#isInNode = before;
    }
  }

  /** Hands an allowed call to Node. The socket belongs to the use that binds it. */
  perform(use: Use, permission: NetPermission, act: () => void): void {
    const ending = this.#life.ending ?? use.ended();
    if (ending) throw ending;
    const binds = this.#binds;
    this.#run(true, act);
    if (this.#binds === binds) return;
    this.#peers.admitsAll = permission === "net.listen";
    this.#life.belongTo(use);
  }

  /** Runs a call. A refusal, at once or later, goes to the callback or the `error` event. */
  attempt(callback: unknown, call: (use: Use) => Promise<void> | void): void {
    const life = this.#life;
    const fail = (error: unknown): void => {
      if (typeof callback === "function") process.nextTick(callback, error);
      else report(this.#socket, error);
    };
    try {
      if (life.ending) throw life.ending;
      if (life.isClosed) throw notRunning();
      void call(startNetUse(this.#cap))?.catch((error: unknown) => life.isClosed || fail(error));
    } catch (error) {
      if (!(error instanceof CapError) && !isOutOfDescriptors(error)) throw error;
      fail(error);
    }
  }

  /** Judges one address, then acts on it. */
  through(
    permission: NetPermission,
    { host, port }: { host: string; port: number },
    callback: unknown,
    act: (address: string, callback: unknown) => void,
  ): void {
    const family = this.#family;
    this.attempt(callback, (use) => {
      use.require(permission, `${host}:${port}`);
      const destination = new Destination(use, permission, host, port);
      destination.binds = !this.#life.isBound;
      const proceed = (address: string): void => {
        if (permission === "net.connect") this.#peers.add(address);
        const mapped = family === 6 && !address.includes(":") ? `::ffff:${address}` : address;
        this.perform(use, permission, () =>
          this.#life.withCallback(callback, (done) => act(mapped, done)),
        );
      };
      const { literal } = destination;
      if (literal && !this.#binding) return proceed(destination.allow(literal)[0].address);
      const found = Promise.all([destination.resolve({ family }), this.#binding]);
      const done = found.then(([[{ address }]]) => proceed(address));
      if (permission === "net.listen")
        this.#binding = done.catch(() => undefined).then(() => (this.#binding = undefined));
      return done;
    });
  }
}
