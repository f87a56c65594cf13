// Gives back the use of a call that got no socket. The holder can make a socket or a request fail
// with any error, so an error's code alone is never the evidence.
import type { Socket } from "node:net";
import type { Access, Cap, Use } from "@capward/core";
import { startRefundable } from "@capward/core/internal";
import { isOutOfDescriptors, shortage } from "../libraries/ambient-shortage.js";

const refunds = new WeakMap<Use, () => void>();

export function startNetUse(cap: Cap): Use {
  const { use, giveBack } = startRefundable(cap);
  if (giveBack) refunds.set(use, giveBack);
  return use;
}

export function hasBudget(use: Use): boolean {
  return refunds.has(use);
}

/**
 * For servers and UDP sockets, which live on after an "error" event that anyone can emit. Nothing
 * is given back to them, so this throws before the charge if they could get no descriptor.
 */
export function checkSocketFor(use: Use, access: Access): void {
  const error = hasBudget(use) ? shortage() : undefined;
  if (!error || !use.allows(access)) return;
  const { code, errno } = error;
  throw Object.assign(new Error(`bind ${code} ${access.target}`), { code, errno, syscall: "bind" });
}

/** For a failure that the holder cannot have made. With several addresses, none may have been tried. */
export function refundShortage(use: Use, error: unknown): void {
  if (gotNoSocket(error)) refunds.get(use)?.();
}

function gotNoSocket(error: unknown): boolean {
  const errors = (error as Partial<AggregateError> | null | undefined)?.errors;
  return Array.isArray(errors) ? errors.every(isOutOfDescriptors) : isOutOfDescriptors(error);
}

/** Call this before the holder has seen the socket. */
export function refundIfUnopened(use: Use, socket: Socket): void {
  if (!hasBudget(use)) return;
  // Node tries a Unix socket at once.
  if (socket.destroyed && shortage()) refundShortage(use, socket.errored);
  if (socket.destroyed || !socket.connecting) return;
  const destroy = socket._destroy.bind(socket);
  socket._destroy = (error, done) => {
    const fd = (socket as { _handle?: { fd?: number } | null })._handle?.fd ?? 0;
    if (socket.connecting && fd < 0 && shortage()) refundShortage(use, error);
    destroy(error, done);
  };
}
