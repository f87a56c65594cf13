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
