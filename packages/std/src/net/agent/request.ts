// A request from the moment it is allowed. Its socket belongs to it, also when idle or upgraded,
// until the socket closes or serves another request, which another part of the capability may allow.
import type { ClientRequest, IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { CapError, Use } from "@capward/core";
import { cutterOf, isEnding, silence } from "../../ending.js";
import type { Pool } from "./pool.js";

/** With no socket, Node's `onSocket` fails the request on the next tick, and closes it. */
type PendingRequest = ClientRequest & { onSocket(socket?: Socket, error?: unknown): void };

interface SocketWatcher {
  readonly cut: (error: CapError) => void;
  /** Stops watching the use of the socket's latest request. */
  stop?: () => void;
}

const watchers = new WeakMap<Socket, SocketWatcher>();

function watcherOf(socket: Socket): SocketWatcher {
  const known = watchers.get(socket);
  if (known) return known;
  const watcher: SocketWatcher = { cut: cutterOf(socket) };
  watchers.set(socket, watcher);
  socket.once("close", () => watcher.stop?.());
  return watcher;
}

/** Fails a request that has no socket. */
export function fail(request: ClientRequest, error?: unknown): void {
  if (isEnding(error)) silence(request);
  (request as PendingRequest).onSocket(undefined, error);
}

/** Left to Node, a body would fail as "aborted", or look whole if only a close marks its end. */
function cutResponse(request: ClientRequest, error: CapError): void {
  silence(request);
  // After the request's own listeners: clients report the first failure that they hear of.
  request.once("error", () => {
    const { res } = request as { res?: IncomingMessage | null };
    if (res && !res.complete) res.destroy(error);
  });
}

/** Ends the request, and closes the socket that it will get, when its use ends. False if it has already. */
export function watch(use: Use, request: ClientRequest, pool: Pool): boolean {
  const onSocket = (request as PendingRequest).onSocket.bind(request);
  let watcher: SocketWatcher | undefined;
  (request as PendingRequest).onSocket = (socket?: Socket, error?: unknown): void => {
    if (socket) {
      watcher = watcherOf(socket);
      watcher.stop?.();
      watcher.stop = stop;
    } else stop();
    onSocket(socket as Socket, error);
  };
  let isLive = true;
  let stop = (): void => {};
  stop = use.onEnd((error) => {
    isLive = false;
    if (watcher) {
      cutResponse(request, error);
      watcher.cut(error);
    } else {
      pool.withdraw(request);
      fail(request, error);
    }
  });
  return isLive;
}

/**
 * Goes on when `lookup` has answered. Node times a request out, and reports that it was destroyed,
 * through its socket. There is none yet, and a resolver can be silent for a minute.
 */
export function afterLookup<T>(
  request: ClientRequest,
  timeout: unknown,
  lookup: Promise<T>,
  proceed: (found: T) => void,
): void {
  const destroy = request.destroy.bind(request);
  const isTimed = typeof timeout === "number" && timeout > 0;
  const timer = isTimed ? setTimeout(() => request.emit("timeout"), timeout).unref() : undefined;
  let isWaiting = true;
  const finish = (next: () => void): void => {
    if (!isWaiting) return;
    isWaiting = false;
    clearTimeout(timer);
    next();
  };
  request.destroy = (error) => {
    destroy(error);
    finish(() => fail(request));
    return request;
  };
  lookup.then(
    (found) => finish(() => (request.destroyed ? fail(request) : proceed(found))),
    (error: unknown) => finish(() => fail(request, error)),
  );
}
