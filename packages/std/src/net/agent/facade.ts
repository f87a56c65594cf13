// The object that clients see. It looks like Node's agent, and hands each request on.
import type { Agent, ClientRequest } from "node:http";
import type { Socket } from "node:net";
import { CapError } from "@capward/core";
import type { Options } from "../../options.js";
import { replace } from "../arguments.js";
import { ambientHttp } from "./ambient.js";
import { checkNotIntercepted } from "./support.js";

/** Node asks for an agent's default port without saying for which protocol. This stands for it. */
const DEFAULT_PORT = -1;

const SHARED = [
  "keepAlive",
  "keepAliveMsecs",
  "maxSockets",
  "maxFreeSockets",
  "maxTotalSockets",
  "scheduling",
  "sockets",
  "freeSockets",
  "requests",
  "totalSocketCount",
];

/** Puts in the protocol's default port, and leaves it out of a `Host` header that Node wrote. */
export function applyDefaultPort(request: ClientRequest, options: Options): void {
  const port = request.protocol === "https:" ? 443 : 80;
  if (options["port"] === DEFAULT_PORT) options["port"] = port;
  else if (Number(options["port"]) === port && !options["defaultPort"] && !request.headersSent) {
    const isOwn = Object.keys(options["headers"] ?? {}).some((name) => /^host$/i.test(name));
    const host = request.getHeader("host");
    if (!isOwn && typeof host === "string") request.setHeader("Host", host.replace(/:\d+$/, ""));
  }
}

function refuse(what: string): never {
  throw new CapError("ERR_CAP_SCOPE", `net.connect is refused: ${what}`, {
    permission: "net.connect",
  });
}

/**
 * Given a proxy for HTTPS, axios builds an agent of its own from a copy of these options, and drops
 * ours. Copying fails. The key is a symbol so that printing and serializing still work.
 */
function uncopyable(settings: Options): Options {
  const refuseCopy = (): never => {
    checkNotIntercepted();
    refuse(
      "the client is replacing a confined agent with one of its own. With axios, set proxy: false.",
    );
  };
  return Object.defineProperties(
    { ...settings },
    {
      [Symbol("confined")]: { enumerable: true, get: refuseCopy },
      // An interceptor asks for this before it would fail to make a URL with `DEFAULT_PORT`.
      ...(!("port" in settings) && { port: { get: checkNotIntercepted } }),
    },
  );
}

export function facadeOf(
  pool: Agent,
  settings: Options,
  addRequest: (request: ClientRequest, options: Options) => void,
): Agent {
  const agent = new (ambientHttp().Agent)();
  // With no protocol, Node accepts the agent for either.
  Object.assign(agent, {
    protocol: undefined,
    defaultPort: DEFAULT_PORT,
    options: uncopyable(settings),
    // Left writable, since tracing libraries wrap them.
    addRequest,
    destroy: () => pool.destroy(),
  });
  for (const name of SHARED)
    Object.defineProperty(agent, name, {
      get: () => Reflect.get(pool, name) as unknown,
      set: (value) => {
        Reflect.set(pool, name, value);
      },
    });
  replace(agent, "createConnection", () =>
    refuse("a confined agent connects only for a request. For a socket, use net.connect."),
  );
  // A socket that someone else opened was not judged, and must not enter the pool.
  agent.removeAllListeners("free").on("free", (socket: Socket) => socket.destroy());
  return agent;
}
