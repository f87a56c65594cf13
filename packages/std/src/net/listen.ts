import type { Server, Socket } from "node:net";
import { CapError, type Cap, type Use } from "@capward/core";
import { report } from "../ending.js";
import { isOutOfDescriptors } from "../libraries/ambient-shortage.js";
import type { Options } from "../options.js";
import { isPromise } from "../realm.js";
import { hostOf, portOf, replace, socketArguments } from "./arguments.js";
import { allowBypass } from "./bypass.js";
import { pin } from "./connect.js";
import { Destination } from "./destination.js";
import { Listening } from "./listening.js";
import { allowSocket, isSocketPath, startSocketUse } from "./unix.js";

const HANDLES = ["fd", "handle", "_handle"];
const BYPASSES = ["path", ...HANDLES];

/** The options to listen with: at once, or when a name has been looked up. */
function judged(use: Use, options: Options): Options | Promise<Options> {
  const { path, host } = options;
  const written = typeof path === "string" ? path : undefined;
  use.require("net.listen", written);
  // Node prefers a port to a path, even a port that is undefined.
  if (isSocketPath(path) && !("port" in options)) {
    if (allowBypass(use, "net.listen", options, HANDLES, path)) return options;
    return { ...options, path: allowSocket(use, "net.listen", path) };
  }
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

function alreadyListening(): Error {
  const message = "Listen method has been called more than once without closing.";
  return Object.assign(new Error(message), { code: "ERR_SERVER_ALREADY_LISTEN" });
}

/** Makes each `listen` of a new server a use of the capability, which closes it when it ends. */
export function gate<S extends Server>(cap: Cap, server: S): S {
  const [listen, close, emit] = [
    server.listen.bind(server),
    server.close.bind(server),
    server.emit.bind(server),
  ];
  let latest: Listening | undefined;
  let attempt = 0;

  // In `emit` and not in listeners, which the holder could remove.
  replace(server, "emit", (event: string, ...args: unknown[]) => {
    if (event === "connection") {
      const socket = args[0] as Socket;
      if (!Object.hasOwn(socket, "connect")) pin(socket);
      latest?.accept(socket);
    }
    // An error may belong to an earlier attempt, so "listening" undoes what it did.
    if (event === "error" && !server.listening) latest?.stop();
    if (event === "listening" && server.listening) latest?.start();
    return emit(event, ...args);
  });

  const start = (use: Use, options: Options, listener: (() => void) | undefined): void => {
    listen(options, listener);
    latest?.stop();
    latest = new Listening(use, (error) => {
      close();
      // After "close", so that `await once(server, "close")` resolves.
      report(server, error);
    });
    latest.start();
  };
  replace(server, "listen", (...args: unknown[]) => {
    if (server.listening) throw alreadyListening();
    const [options, listener] = socketArguments(args);
    const use = startSocketUse(cap, options["path"]);
    const own = ++attempt;
    try {
      const chosen = judged(use, options);
      if (isPromise(chosen))
        chosen
          .then((found) => own === attempt && start(use, found, listener))
          .catch((error: unknown) => own === attempt && report(server, error));
      else start(use, chosen, listener);
    } catch (error) {
      if (!(error instanceof CapError) && !isOutOfDescriptors(error)) throw error;
      report(server, error);
    }
    return server;
  });
  replace(server, "close", (callback?: () => void) => {
    attempt++;
    latest?.stop();
    return close(callback);
  });
  return server;
}
