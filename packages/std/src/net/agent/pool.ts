// Node's own pool, for both protocols at once. It judges nothing, and is never handed out.
import type { Agent, ClientRequest } from "node:http";
import type { Socket } from "node:net";
import type { Options } from "../../options.js";
import { ambientConnect } from "../ambient.js";
import { pin } from "../connect.js";
import { ambientHttpAgent, ambientHttpsAgent } from "./ambient.js";
import type { Route } from "./route.js";

/** Node copies a request's options, with this key, to each place where it names or opens a socket. */
const WAY = Symbol("way");

interface Way {
  readonly route: Route;
  readonly isSecure: boolean;
  /** Kept, since Node asks for a socket's name twice after each response. */
  name: string | undefined;
}

type Routed = Options & { [WAY]: Way };

/** Node's agent as it is; its declared type leaves these out. */
interface Methods {
  addRequest(request: ClientRequest, options: Options): void;
  getName(options: Options): string;
  createConnection(options: Options): Socket;
}

export class Pool {
  readonly agent: Agent;

  constructor(settings: Options) {
    const plain = ambientHttpAgent().prototype as unknown as Methods;
    const secure = ambientHttpsAgent().prototype as unknown as Methods;
    const agent = (this.agent = new (ambientHttpsAgent())(settings));
    const getName = (options: Routed): string => {
      const way = options[WAY];
      return (way.name ??= way.isSecure
        ? `https ${way.route.key} ${secure.getName.call(agent, options)}`
        : `http ${way.route.key} ${plain.getName.call(agent, options)}`);
    };
    const createConnection = (options: Routed): Socket => {
      const { route, isSecure } = options[WAY];
      const chosen = { ...options, ...route.connect };
      const startTls = (below?: unknown): Socket =>
        secure.createConnection.call(agent, below ? { ...chosen, socket: below } : chosen);
      const socket =
        route.tunnel?.(isSecure ? startTls : undefined) ??
        (isSecure ? startTls() : ambientConnect("node:net", chosen));
      if (route.tunnel && options["timeout"]) socket.setTimeout(options["timeout"] as number);
      pin(socket);
      socket.once("close", (hadError) => hadError && route.failed?.());
      return socket;
    };
    Object.assign(agent, { getName, createConnection });
  }

  /** Gives the request a socket, now or when one is free, by calling its `onSocket`. */
  add(request: ClientRequest, options: Options, route: Route): void {
    (options as Routed)[WAY] = { route, isSecure: request.protocol === "https:", name: undefined };
    (this.agent as unknown as Methods).addRequest(request, options);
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
