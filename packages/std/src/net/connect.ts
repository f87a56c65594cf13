import type { Socket } from "node:net";
import { CapError, startUse, type Cap, type Use } from "@capward/core";
import type { Options } from "../options.js";
import { replace, socketArguments } from "./arguments.js";
import { allowBypass, Destination, hostOf, lookupBy, portOf } from "./destination.js";

const BYPASSES = ["path", "socketPath", "lookup", "socket", "fd", "handle"];

/** Node lets a socket connect again, anywhere. */
export function pin(socket: Socket): void {
  replace(socket, "connect", () => {
    const message =
      "net.connect is refused: a socket cannot be pointed somewhere else. Open a new one.";
    throw new CapError("ERR_CAP_SCOPE", message, { permission: "net.connect" });
  });
}

/** The options to connect with. For a name, the decision is made when Node asks for its address. */
function judged(use: Use, options: Options): Options {
  const { path, host, port } = options;
  const written = typeof path === "string" ? path : undefined;
  use.require("net.connect", written);
  if (allowBypass(use, "net.connect", options, BYPASSES, written)) return options;
  const number = portOf(port);
  const destination = new Destination(use, "net.connect", hostOf(host, "localhost"), number);
  if (destination.isUnscoped) {
    destination.allowUnscoped();
    return options;
  }
  if (destination.literal) destination.allow(destination.literal);
  return {
    ...options,
    host: destination.host,
    port: number,
    lookup: lookupBy((how) => destination.resolve(how)),
  };
}

export function connectBy(
  module: "node:net" | "node:tls",
  cap: Cap,
  args: readonly unknown[],
): Socket {
  const [options, listener] = socketArguments(args);
  const use = startUse(cap);
  let chosen: Options;
  try {
    chosen = judged(use, options);
  } catch (error) {
    if (!(error instanceof CapError)) throw error;
    const refused = new (process.getBuiltinModule("node:net").Socket)();
    pin(refused);
    return refused.destroy(error);
  }
  const { connect } = process.getBuiltinModule(module) as { connect: (options: Options) => Socket };
  const socket = connect(chosen);
  if (listener) socket.once(module === "node:tls" ? "secureConnect" : "connect", listener);
  pin(socket);
  if (use.canEnd) {
    const destroy = socket.destroy.bind(socket);
    // Ending a capability is routine, and must not bring down a process that handles no errors.
    const stop = use.onEnd((error) =>
      destroy(socket.listenerCount("error") > 0 ? error : undefined),
    );
    socket.once("close", stop);
  }
  return socket;
}
