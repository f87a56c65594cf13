// Node's agents count, time out and destroy a socket from the moment they ask for it, so they need
// one at once. This stands in front of the tunnel, and keeps the socket to the proxy out of reach.
import type { Socket } from "node:net";
import { Duplex } from "./ambient.js";
import { openTunnel, type Tunnel } from "./tunnel.js";

type Done = (error?: Error | null) => void;

export class TunnelStream extends Duplex {
  readonly #closing = new AbortController();
  readonly #ready: Promise<Socket>;
  #socket: Socket | undefined;
  #timer: NodeJS.Timeout | undefined;
  timeout: number | undefined;

  constructor(tunnel: Tunnel) {
    super({ allowHalfOpen: false });
    this.#ready = openTunnel(tunnel, this.#closing.signal);
    this.#ready.then(
      (socket) => this.#attach(socket),
      (error: Error) => this.destroy(error),
    );
  }

  #attach(socket: Socket): void {
    this.#socket = socket
      .on("data", (chunk) => {
        this.#timer?.refresh();
        if (!this.push(chunk)) socket.pause();
      })
      .on("end", () => this.push(null))
      .on("error", (error) => this.destroy(error));
  }

  #withSocket(act: (socket: Socket) => unknown): this {
    if (this.#socket) act(this.#socket);
    else this.#ready.then(act).catch(() => undefined);
    return this;
  }

  override _read(): void {
    this.#socket?.resume();
  }

  override _write(chunk: Buffer, _encoding: string, done: Done): void {
    this.#timer?.refresh();
    this.#withSocket((socket) => socket.write(chunk, done));
  }

  override _final(done: Done): void {
    this.#withSocket((socket) => socket.end(() => done()));
  }

  override _destroy(error: Error | null, done: Done): void {
    clearTimeout(this.#timer);
    this.#closing.abort();
    done(error);
  }

  setTimeout(ms: number, listener?: () => void): this {
    clearTimeout(this.#timer);
    this.timeout = ms;
    const isTimed = ms > 0 && !this.destroyed;
    this.#timer = isTimed ? setTimeout(() => this.emit("timeout"), ms).unref() : undefined;
    if (listener && ms > 0) this.once("timeout", listener);
    else if (listener) this.off("timeout", listener);
    return this;
  }

  setNoDelay(noDelay?: boolean): this {
    return this.#withSocket((socket) => socket.setNoDelay(noDelay));
  }

  setKeepAlive(enable?: boolean, delay?: number): this {
    return this.#withSocket((socket) => socket.setKeepAlive(enable, delay));
  }

  ref(): this {
    return this.#withSocket((socket) => socket.ref());
  }

  unref(): this {
    return this.#withSocket((socket) => socket.unref());
  }

  /** Binds a TLS socket that runs on this one. Node passes none of these on to a plain stream. */
  bindTls(secure: Socket): Socket {
    secure.once("close", () => this.destroy());
    return Object.assign(secure, {
      ref: () => (this.ref(), secure),
      unref: () => (this.unref(), secure),
      setKeepAlive: (enable?: boolean, delay?: number) => (
        this.setKeepAlive(enable, delay),
        secure
      ),
    });
  }
}
