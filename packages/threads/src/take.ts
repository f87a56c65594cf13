import { CapError, type Cap, type Permission, type Root } from "@capward/core";
import { adopt } from "./adopt.js";

type Wanted = Permission | readonly [Permission, ...Permission[]];
type Listed<W> = W extends Permission ? readonly [W] : W;
/** What `root.grant` would give for these permissions, with the same care for union types. */
type Granted<T> = [T] extends [readonly [Permission, ...Permission[]]]
  ? ReturnType<typeof grant<T>>
  : Cap;
declare const grant: Root["grant"];

let delivered: Map<string, Cap> | "taken" | undefined;

export function deliver(caps: Map<string, Cap>): void {
  delivered = caps;
}

/**
 * In a worker, takes the capabilities that `startWorker` handed over. Name each with the
 * permissions that it must hold; it is narrowed to those. This succeeds once.
 *
 * @example
 * const { data, api } = takeCaps({ data: "fs.read", api: ["net.connect", "env.read"] });
 */
export function takeCaps<const T extends Record<string, Wanted>>(
  wanted: T,
): { readonly [Name in keyof T]: Granted<Listed<T[Name]>> } {
  if (typeof wanted !== "object" || wanted === null) {
    throw CapError.argument("takeCaps' argument", "an object of names and permissions", wanted);
  }
  const requests = Object.entries(wanted).map(([name, listed]) => [name, [listed].flat()] as const);
  const caps = (delivered ??= adopt());
  if (caps === "taken") {
    throw new CapError(
      "ERR_CAP_CONSUMED",
      "This worker's capabilities have been taken. Take them once, in its entry file.",
    );
  }
  if (!caps) {
    throw new CapError(
      "ERR_CAP_ARGUMENT",
      "takeCaps works only in a worker that startWorker, from this copy of Capward, started. A bundled worker needs a bundled program to start it.",
    );
  }
  const taken = requests.map(([name, permissions]) => {
    const cap = caps.get(name) as Cap<"*"> | undefined;
    if (cap) return [name, cap.narrow(...(permissions as [Permission]))];
    throw CapError.argument(
      "A capability's name",
      `one of those handed over (${[...caps.keys()].join(", ")})`,
      name,
    );
  });
  delivered = "taken";
  return Object.fromEntries(taken) as never;
}
