import type { EventEmitter } from "node:events";
import { CapError } from "@capward/core";

// Ending a capability is routine, and must not bring down a process that handles no errors.

interface Stream extends EventEmitter {
  destroy(error?: Error): unknown;
}

function ignore(): void {}

export function isEnding(error: unknown): error is CapError {
  return (
    error instanceof CapError &&
    (error.code === "ERR_CAP_REVOKED" || error.code === "ERR_CAP_EXPIRED")
  );
}

/** Counting listeners would not do: the one that `pipe` adds throws when it finds itself alone. */
export function silence(emitter: EventEmitter): void {
  if (!emitter.listeners("error").includes(ignore)) emitter.on("error", ignore);
}

/**
 * A function that destroys the stream with the ending, so that no reader, however late, takes it
 * for whole. Make it before the stream is handed out: its holder can replace `destroy`.
 */
export function cutterOf(stream: Stream): (error: CapError) => void {
  const destroy = stream.destroy.bind(stream);
  return (error) => {
    silence(stream);
    destroy(error);
  };
}

/** Emits an error on the next tick. With no listener it is thrown, as in Node, unless it is an ending. */
export function report(emitter: EventEmitter, error: unknown): void {
  process.nextTick(() => {
    if (isEnding(error)) emitter.once("error", ignore);
    emitter.emit("error", error);
  });
}
