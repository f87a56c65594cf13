import { once, type EventEmitter } from "node:events";
import type { AddressInfo, Server } from "node:net";

export const LOOPBACK = "127.0.0.1";
export const TIMEOUT_MS = 10_000;

/** Turns an event that never comes into a failure. */
export async function bounded<T>(what: string, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`gave up waiting for ${what}`)), TIMEOUT_MS);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

/** Resolves on `close`, whatever errors come first: a reset is one way to be closed. */
export function closing(emitter: EventEmitter): Promise<void> {
  return new Promise((resolve) => emitter.on("error", () => {}).once("close", () => resolve()));
}

/** Listens, and gives the port. */
export async function listen(server: Server, host = LOOPBACK, port = 0): Promise<number> {
  await once(server.listen(port, host), "listening");
  return (server.address() as AddressInfo).port;
}
