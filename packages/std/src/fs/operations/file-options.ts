import { invalidType, snapshot, type Options } from "../../options.js";

/** Node's `options | encoding` argument as an object of our own. */
export function fileOptions(options: unknown): Options {
  if (typeof options === "string") return { encoding: options };
  if (typeof options === "object" && options !== null) return snapshot(options);
  if (options === undefined || options === null || typeof options === "function") return {};
  throw invalidType("options", "one of type string or object");
}

export function booleanOption(options: Options, name: string, otherwise = false): boolean {
  const { [name]: value = otherwise } = options;
  if (typeof value === "boolean") return value;
  throw invalidType(`options.${name}`, "of type boolean");
}
