// A child's connections through a proxy. The owner talks to the proxy, and relays what follows, so
// the child has neither the password nor a connection on which the proxy reads requests.
import { Socket } from "node:net";
import { CapError, type Use } from "@capward/core";
import {
  Destination,
  isAnyProxyNamed,
  openTunnel,
  proxiedDestinationOf,
  targetOf,
} from "@capward/std/internal";
import { EACCES, EAGAIN, ECONNREFUSED, EHOSTUNREACH, ESRCH } from "../kernel/constants.js";
import { fail, withDescriptor } from "../kernel/syscall-unchecked.js";
import type { Caller } from "../serve/caller.js";
import type { Context } from "../serve/context.js";
import { loopbackPair } from "./loopback-pair-unchecked.js";
import { install, socketName } from "./sockets-unchecked.js";

/** Each takes two of the owner's descriptors. */
const MAX_TUNNELS = 256;
/** How long the last that a child wrote may take to leave, once the child has exited. */
const LINGER_MS = 2000;
/** A child that has closed its socket looks like one that has only stopped writing, until a probe. */
const PROBE_MS = 15_000;

export interface Route {
  readonly target: string;
  readonly proxied: NonNullable<ReturnType<typeof proxiedDestinationOf>>;
}

/** The way to the first of these spellings of a host that is allowed, if that is by a proxy. */
export function routeTo(
  { cap, use }: Context,
  hosts: () => string[],
  port: number,
): Route | undefined {
  if (!isAnyProxyNamed()) return undefined;
  for (const host of hosts()) {
    const destination = new Destination(use, "net.connect", host, port);
    const proxied = proxiedDestinationOf(cap, destination);
    if (proxied?.isAdmitted) return { target: targetOf(host, port), proxied };
    if (destination.isAdmitted) break;
  }
  return undefined;
}

async function open({ observe }: Context, route: Route, signal: AbortSignal): Promise<Socket> {
  let allowed = true;
  const tunnel = await route.proxied
    .resolve()
    .catch((error: unknown) => {
      allowed = !(error instanceof CapError);
      return fail(allowed ? EHOSTUNREACH : EACCES);
    })
    .finally(() => observe?.({ permission: "net.connect", target: route.target, allowed }));
  return openTunnel({ ...tunnel, carriesAnything: true }, signal).catch(() => fail(ECONNREFUSED));
}

/** Each side may finish writing before the other. A failure of one resets the other. */
function relay(near: Socket, far: Socket, cut: () => void): void {
  let open = 2;
  for (const [from, to] of [
    [near, far],
    [far, near],
  ] as const)
    from
      .on("error", cut)
      .on("close", () => --open === 0 && cut())
      .unref()
      .pipe(to);
}

export class Tunnels {
  readonly #open = new Set<AbortController>();
  #use: Use | undefined;

  constructor(signal: AbortSignal) {
    signal.addEventListener("abort", () => {
      if (this.#open.size === 0) return;
      const cutAll = (): void => this.#open.forEach((one) => one.abort());
      const unlisten = this.#use?.onEnd(cutAll);
      setTimeout(() => (unlisten?.(), cutAll()), LINGER_MS).unref();
    });
  }

  /** Gives the caller a socket of this family that leads there, and gives that socket's name. */
  async connect(caller: Caller, context: Context, route: Route, family: number): Promise<string> {
    if (this.#open.size >= MAX_TUNNELS) fail(EAGAIN);
    const flags = caller.flagsOf(caller.int(0));
    const closing = new AbortController();
    const cut = (): void => closing.abort();
    closing.signal.addEventListener("abort", () => this.#open.delete(closing));
    this.#open.add(closing);
    this.#use = context.use;
    // Nobody waits for a tunnel that is still opening when the sandbox ends.
    context.signal.addEventListener("abort", cut);
    try {
      const far = await open(context, route, closing.signal);
      const { ours, theirs } = await loopbackPair(family);
      return withDescriptor(theirs, (fd) => {
        const near = new Socket({ fd: ours, readable: true, writable: true, allowHalfOpen: true });
        // Node cannot reset a socket that it is shutting down.
        const reset = (): Socket =>
          near.destroyed || near.writableEnded ? near.destroy() : near.resetAndDestroy();
        relay(near.setNoDelay().setKeepAlive(true, PROBE_MS), far, cut);
        closing.signal.addEventListener("abort", reset);
        if (closing.signal.aborted || context.use.ended()) {
          near.destroy();
          fail(ESRCH);
        }
        if (far.destroyed) fail(ECONNREFUSED);
        install(caller, fd, flags);
        return socketName(fd);
      });
    } catch (error) {
      cut();
      throw error;
    } finally {
      context.signal.removeEventListener("abort", cut);
    }
  }
}
