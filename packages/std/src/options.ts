export type Options = Record<string, unknown>;

/**
 * Reads each option once, inherited ones too, as Node would see them. A getter that answered twice
 * could show one value to the check and another to Node.
 */
export function snapshot(options: object): Options {
  const copy: Options = {};
  for (const key in options) if (key !== "__proto__") copy[key] = (options as Options)[key];
  return copy;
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
