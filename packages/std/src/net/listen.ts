import type { Server, Socket } from "node:net";
import { CapError, startUse, type Cap, type Use } from "@capward/core";
import type { Options } from "../options.js";
import { replace, socketArguments } from "./arguments.js";
import { pin } from "./connect.js";
import { allowBypass, Destination, hostOf, portOf } from "./destination.js";

const BYPASSES = ["path", "fd", "handle", "_handle"];

/** The options to listen with: at once, or when a name has been looked up. */
function judged(use: Use, options: Options): Options | Promise<Options> {
  const { path, host } = options;
  const written = typeof path === "string" ? path : undefined;
  use.require("net.listen", written);
  if (allowBypass(use, "net.listen", options, BYPASSES, written)) return options;
  const port = portOf(options["port"] ?? 0);
  const on = (name: string): Destination => new Destination(use, "net.listen", name, port);
  let destination = on(hostOf(host, "::"));
  if (destination.isUnscoped) {
    destination.allowUnscoped();
    return { ...options, port };
  }
  // With no host, Node listens on every address, and falls back to IPv4 alone.
  if (!host && destination.literal) {
    const everyV4 = on("0.0.0.0");
    if (destination.admits(destination.literal)) {
      destination.allow(destination.literal);
      return { ...options, port };
    }
    if (everyV4.literal && everyV4.admits(everyV4.literal)) destination = everyV4;
  }
  if (destination.literal)
    return { ...options, port, host: destination.allow(destination.literal)[0].address };
  return destination.resolve().then(([{ address }]) => ({ ...options, port, host: address }));
}

/** Makes each `listen` of a new server a use of the capability, which closes it when it ends. */
export function gate<S extends Server>(cap: Cap, server: S): S {
  const [listen, close, emit] = [
    server.listen.bind(server),
    server.close.bind(server),
    server.emit.bind(server),
  ];
  const connections = new Set<() => void>();
  const stops: (() => void)[] = [];
  let attempt = 0;

  // In `emit` and not in listeners, which the holder could remove.
  replace(server, "emit", (event: string, ...args: unknown[]) => {
    if (event === "connection") {
      const socket = args[0] as Socket;
      const destroy = socket.destroy.bind(socket);
      if (!Object.hasOwn(socket, "connect")) pin(socket);
      connections.add(destroy);
      socket.once("close", () => connections.delete(destroy));
    }
    const isIdle = (event === "close" || event === "error") && !server.listening;
    if (isIdle && (event === "close" || connections.size === 0))
      for (const stop of stops.splice(0)) stop();
    return emit(event, ...args);
  });

  const fail = (error: unknown): void => process.nextTick(() => server.emit("error", error));
  const start = (use: Use, options: Options, listener: (() => void) | undefined): void => {
    listen(options, listener);
    stops.push(
      use.onEnd(() => {
        close();
        for (const destroy of connections) destroy();
      }),
    );
  };
  replace(server, "listen", (...args: unknown[]) => {
    const [options, listener] = socketArguments(args);
    const use = startUse(cap);
    const own = ++attempt;
    try {
      const chosen = judged(use, options);
      if (chosen instanceof Promise)
        chosen.then((found) => own === attempt && start(use, found, listener)).catch(fail);
      else start(use, chosen, listener);
    } catch (error) {
      if (!(error instanceof CapError)) throw error;
      fail(error);
    }
    return server;
  });
  replace(server, "close", (callback?: () => void) => {
    attempt++;
    return close(callback);
  });
  return server;
}
