// What a stream does when its capability ends: the process lives, and nobody takes a part for the whole.
import { errorMonitor, type EventEmitter } from "node:events";
import type { Socket } from "node:net";
import type { Writable } from "node:stream";
import type { CapError } from "@capward/core";
import { silence } from "../../ending.js";
import { isSocket } from "../../net/ambient.js";

/**
 * Emits the error without ever throwing it, and says whether a listener took it. One that throws it
 * again has not: `pipe` and `readline` do so when nobody listens to them in turn.
 */
export function emitEnding(emitter: EventEmitter, error: CapError): boolean {
  emitter.emit(errorMonitor, error);
  let isTaken = false;
  for (const listener of emitter.rawListeners("error")) {
    try {
      Reflect.apply(listener, emitter, [error]);
      isTaken = true;
    } catch (thrown) {
      if (thrown !== error) throw thrown;
    }
  }
  return isTaken;
}

/** Fails a destination of `pipe`, which would otherwise wait for ever. */
export function failDestination(destination: Writable, error: CapError): void {
  if (destination.destroyed || typeof destination.destroy !== "function") return;
  const { socket, chunkedEncoding } = destination as {
    socket?: unknown;
    chunkedEncoding?: boolean;
  };
  // To the other end of a bare socket, or of HTTP without chunks, a close may read as "that was all".
  const bare = chunkedEncoding === false ? socket : destination;
  if (isSocket(bare) && !reset(bare) && bare === destination) return;
  destination.on("error", () => undefined).destroy(error);
}

/** Only TCP can be reset. A child's input, a Unix socket and TLS cannot. */
function reset(socket: Socket): boolean {
  try {
    silence(socket);
    socket.resetAndDestroy();
    return true;
  } catch {
    return false;
  }
}
