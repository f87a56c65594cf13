import type { Socket } from "node:net";
import { CapError, type Cap, type Use } from "@capward/core";
import { cutterOf, isEnding, silence } from "../ending.js";
import type { Options } from "../options.js";
import { ambientConnect } from "./ambient.js";
import { hostOf, portOf, replace, socketArguments } from "./arguments.js";
import { allowBypass } from "./bypass.js";
import { Destination, lookupBy } from "./destination.js";
import { refundIfUnopened } from "./refund.js";
import { Resolver } from "./resolver.js";
import { allowSocket, isSocketPath, startSocketUse } from "./unix.js";

const BYPASSES = ["path", "socketPath", "lookup", "fd", "handle"];
/** With a path, Node looks nothing up and ignores the host and port. */
const PATH_BYPASSES = ["fd", "handle", "socket"];

/** How a socket came to be, so that TLS can be started on it later. */
interface Origin {
  readonly cap: Cap;
  /** Absent unless a scope judged it. */
  to?: { readonly host: string; readonly port: number };
  /** Cuts the TLS socket that has taken this one over. */
  cutUpgrade?: (error: CapError) => void;
}

const origins = new WeakMap<object, Origin>();

/** Node lets a socket connect again, anywhere. */
export function pin(socket: Socket): void {
  replace(socket, "connect", () => {
    const message =
      "net.connect is refused: a socket cannot be pointed somewhere else. Open a new one.";
    throw new CapError("ERR_CAP_SCOPE", message, { permission: "net.connect" });
  });
}

/** The options to connect with. A name is judged now, and its addresses when Node asks for them. */
function judged(
  use: Use,
  origin: Origin,
  options: Options,
  below: Origin | undefined,
  resolver: Resolver,
): Options {
  const { path, host, port, socket } = options;
  const written = typeof path === "string" ? path : undefined;
  use.require("net.connect", written);
  if (isSocketPath(path)) {
    if (allowBypass(use, "net.connect", options, PATH_BYPASSES, path)) return options;
    return { ...options, path: allowSocket(use, "net.connect", path) };
  }
  const known = below?.cap === origin.cap ? below.to : undefined;
  const bypasses = known ? BYPASSES : [...BYPASSES, "socket"];
  if (allowBypass(use, "net.connect", options, bypasses, written)) return options;
  const to = known ?? { host: hostOf(host, "localhost"), port: portOf(port) };
  const destination = new Destination(use, "net.connect", to.host, to.port);
  if (destination.isUnscoped) {
    destination.allowUnscoped();
    return options;
  }
  origin.to = to;
  if (known) {
    destination.allowConnected((socket as Socket).remoteAddress);
    return options;
  }
  const direct = { ...options, host: destination.host, port: to.port };
  if (destination.literal) {
    const addresses = destination.allow(destination.literal);
    return { ...direct, lookup: lookupBy(() => Promise.resolve(addresses)) };
  }
  if (!destination.isAdmitted) destination.allowConnected(undefined);
  return { ...direct, lookup: resolver.lookupOf(destination) };
}

export function connectBy(
  module: "node:net" | "node:tls",
  cap: Cap,
  args: readonly unknown[],
): Socket {
  const [options, listener] = socketArguments(args);
  const use = startSocketUse(cap, options["path"]);
  const origin: Origin = { cap };
  // `net.connect` ignores the option, and would connect wherever the others say.
  const below = module === "node:tls" ? origins.get(options["socket"] as object) : undefined;
  const failed = (error: unknown): never => {
    if (isEnding(error)) {
      silence(socket);
      origin.cutUpgrade?.(error);
    }
    throw error;
  };
  const resolver = new Resolver(failed);
  let chosen: Options;
  try {
    chosen = judged(use, origin, options, below, resolver);
  } catch (error) {
    if (!(error instanceof CapError)) throw error;
    chosen = resolver.refusing(error);
  }
  const socket = ambientConnect(module, chosen);
  if (!chosen["socket"]) refundIfUnopened(use, socket);
  resolver.enforceOn(socket);
  if (listener) socket.once(module === "node:tls" ? "secureConnect" : "connect", listener);
  pin(socket);
  origins.set(socket, origin);

  const cut = cutterOf(socket);
  const end = (error: CapError): void => {
    // A TLS socket repeats the errors of the one below it, which it closes anyway.
    origin.cutUpgrade?.(error);
    cut(error);
  };
  if (below && chosen["socket"]) below.cutUpgrade = end;
  if (use.canEnd) socket.once("close", use.onEnd(end));
  return socket;
}
