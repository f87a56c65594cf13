import { snapshot, type Options } from "../../options.js";

/** Node's `options | encoding` argument as an object of our own. */
export function fileOptions(options: unknown): Options {
  if (typeof options === "string") return { encoding: options };
  if (typeof options === "object" && options !== null) return snapshot(options);
  if (options === undefined || options === null || typeof options === "function") return {};
  const message = 'The "options" argument must be one of type string or object.';
  throw Object.assign(new TypeError(message), { code: "ERR_INVALID_ARG_TYPE" });
}
