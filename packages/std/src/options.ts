export type Options = Record<string, unknown>;

/**
 * Reads each option once, inherited ones and a class's getters too. A getter that answered twice
 * could show one value to the check and another to Node.
 */
export function snapshot(options: object): Options {
  const copy: Options = {};
  for (const key in options) if (key !== "__proto__") copy[key] = (options as Options)[key];
  for (let from: object | null = options; from; from = nextHolder(from)) {
    for (const key of Object.getOwnPropertyNames(from)) {
      if (key === "__proto__" || key === "constructor" || Object.hasOwn(copy, key)) continue;
      copy[key] = (options as Options)[key];
    }
  }
  return copy;
}

/** The prototype, unless it ends the chain: that is `Object.prototype`, of this realm or another. */
function nextHolder(object: object): object | null {
  const prototype = Object.getPrototypeOf(object) as object | null;
  return prototype && Object.getPrototypeOf(prototype) ? prototype : null;
}

/** The error that Node gives for an argument of the wrong type. */
export function invalidType(name: string, wanted: string): TypeError {
  const message = `The "${name}" argument must be ${wanted}.`;
  return Object.assign(new TypeError(message), { code: "ERR_INVALID_ARG_TYPE" });
}

/** The error that Node gives when a call's signal aborts. */
export function abortError(signal: AbortSignal): Error {
  const error = new Error("The operation was aborted", { cause: signal.reason });
  return Object.assign(error, { name: "AbortError", code: "ABORT_ERR" });
}
