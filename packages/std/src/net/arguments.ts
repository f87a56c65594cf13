import { CapError } from "@capward/core";
import { snapshot, type Options } from "../options.js";

/** The forms of Node's `connect` and `listen`: options, `port, host, backlog`, or a socket's path. */
export function socketArguments(args: readonly unknown[]): [Options, (() => void) | undefined] {
  const [first, second] = args;
  const options: Options = {};
  for (const arg of args)
    if (typeof arg === "object" && arg !== null) Object.assign(options, snapshot(arg));
  if (typeof first === "string" && !(Number(first) >= 0)) options["path"] = first;
  else if (typeof first === "string" || typeof first === "number") options["port"] = first;
  if (typeof first !== "object" && typeof second === "string") options["host"] = second;
  const backlog = args.slice(1).find((arg) => typeof arg === "number");
  if (backlog !== undefined) options["backlog"] = backlog;
  return [options, args.findLast((arg) => typeof arg === "function") as (() => void) | undefined];
}

/** Puts a method on one object, for good. */
export function replace(target: object, name: string, method: (...args: never[]) => unknown): void {
  Object.defineProperty(target, name, { value: method, writable: false, configurable: false });
}

/** A port as Node reads it, which may be a numeric string. */
export function portOf(value: unknown): number {
  const port = typeof value === "string" && value.trim() !== "" ? Number(value) : value;
  if (typeof port === "number" && Number.isInteger(port) && port >= 0 && port <= 65_535)
    return port;
  const { message } = CapError.argument("port", "a whole number from 0 to 65535", value);
  throw Object.assign(new RangeError(message), { code: "ERR_SOCKET_BAD_PORT" });
}

export function hostOf(value: unknown, otherwise: string): string {
  if (typeof value === "string" && value) return value;
  if (!value) return otherwise;
  throw CapError.argument("host", "a string", value);
}
