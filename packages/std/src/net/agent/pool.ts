// Node's own pool, for both protocols at once. It judges nothing, and is never handed out.
import type { Agent, ClientRequest } from "node:http";
import type { Socket } from "node:net";
import type { Use } from "@capward/core";
import type { Options } from "../../options.js";
import { ambientConnect } from "../ambient.js";
import { pin } from "../connect.js";
import { markIdle, MAX_IDLE, unmarkIdle } from "../idle.js";
import { refundIfUnopened } from "../refund.js";
import { ambientHttp, ambientHttps } from "./ambient.js";
import type { Route } from "./route.js";

/** Node copies a request's options, with this key, to each place where it names or opens a socket. */
const POOL_ENTRY = Symbol("pool entry");

interface PoolEntry {
  readonly route: Route;
  readonly isSecure: boolean;
  /** Kept, since Node asks for a socket's name twice after each response. */
  name: string | undefined;
  /** Present while the request is being added. A socket that is made later may serve another. */
  use: Use | undefined;
}

type PooledOptions = Options & { [POOL_ENTRY]: PoolEntry };

/** Node's agent as it is; its declared type leaves these out. */
interface AgentInternals {
  addRequest(request: ClientRequest, options: Options): void;
  getName(options: Options): string;
  createConnection(options: Options): Socket;
  keepSocketAlive(socket: Socket): boolean;
  reuseSocket(socket: Socket, request: ClientRequest): void;
}

const closers = new WeakMap<Socket, () => void>();

function closerOf(socket: Socket): () => void {
  const known = closers.get(socket);
  if (known) return known;
  const close = (): void => void socket.destroy();
  closers.set(socket, close);
  socket.once("close", () => unmarkIdle(close));
  return close;
}

export class Pool {
  readonly agent: Agent;

  constructor(settings: Options) {
    const plain = ambientHttp().Agent.prototype as unknown as AgentInternals;
    const secure = ambientHttps().Agent.prototype as unknown as AgentInternals;
    const agent = (this.agent = new (ambientHttps().Agent)(settings));
    const getName = (options: PooledOptions): string => {
      const entry = options[POOL_ENTRY];
      return (entry.name ??= entry.isSecure
        ? `https ${entry.route.key} ${secure.getName.call(agent, options)}`
        : `http ${entry.route.key} ${plain.getName.call(agent, options)}`);
    };
    const createConnection = (options: PooledOptions): Socket => {
      const { route, isSecure, use } = options[POOL_ENTRY];
      const chosen = { ...options, ...route.connect };
      const startTls = (below?: unknown): Socket =>
        secure.createConnection.call(agent, below ? { ...chosen, socket: below } : chosen);
      const socket =
        route.tunnel?.(isSecure ? startTls : undefined) ??
        (isSecure ? startTls() : ambientConnect("node:net", chosen));
      if (route.tunnel && options["timeout"]) socket.setTimeout(options["timeout"] as number);
      if (use && !route.tunnel) refundIfUnopened(use, socket);
      pin(socket);
      socket.once("close", (hadError) => hadError && route.failed?.());
      return socket;
    };
    const keepSocketAlive = (socket: Socket): boolean => {
      const isKept = plain.keepSocketAlive.call(agent, socket);
      // An agent that was told to keep more has a bound of its own.
      if (isKept && agent.maxFreeSockets <= MAX_IDLE) markIdle(closerOf(socket));
      return isKept;
    };
    const reuseSocket = (socket: Socket, request: ClientRequest): void => {
      unmarkIdle(closerOf(socket));
      plain.reuseSocket.call(agent, socket, request);
    };
    Object.assign(agent, { getName, createConnection, keepSocketAlive, reuseSocket });
  }

  /** Gives the request a socket, now or when one is free, by calling its `onSocket`. */
  add(request: ClientRequest, options: Options, route: Route, use: Use): void {
    const entry: PoolEntry = {
      route,
      isSecure: request.protocol === "https:",
      name: undefined,
      use,
    };
    (options as PooledOptions)[POOL_ENTRY] = entry;
    (this.agent as unknown as AgentInternals).addRequest(request, options);
    entry.use = undefined;
  }

  /** Takes a request out of the queue. Node would keep it there, and open a socket for it. */
  withdraw(request: ClientRequest): void {
    const queues = this.agent.requests as unknown as Record<string, ClientRequest[]>;
    for (const [name, queue] of Object.entries(queues)) {
      const index = queue.indexOf(request);
      if (index >= 0) queue.splice(index, 1);
      if (queue.length === 0) delete queues[name];
    }
  }
}
