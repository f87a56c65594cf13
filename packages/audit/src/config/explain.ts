import { formatErrorSync } from "./effect.js";
import type { ParseError } from "@effect/schema/ParseResult";
import type { Document } from "./document.js";
import { expectedAt } from "./json-schema.js";
import { suggestOrList } from "./suggest.js";

/** One line for each problem: its place, its cause, and what was probably meant. */
export function explain(error: ParseError, document: Document): string[] {
  return formatErrorSync(error).map((issue) => {
    const path = issue.path.filter((step) => typeof step !== "symbol");
    const name = String(path.findLast((step) => typeof step === "string") ?? "config");
    const place = document.place(path);
    const { words, type } = expectedAt(path);
    const value = path.reduce<unknown>((at, key) => Reflect.get(Object(at), key), document.value);

    if (issue._tag === "Unexpected") {
      const hint = suggestOrList(name, expectedAt(path.slice(0, -1)).words);
      return `${document.place(path, "key")}: unknown key "${name}".${hint}`;
    }
    if (issue._tag === "Missing") {
      return `${place}: "${name}" is missing.${name === "version" ? ' Add "version": 1.' : ""}`;
    }
    const given = JSON.stringify(value).slice(0, 60);
    // Each branch of a union reports on its own, so all get the same words.
    if (path[0] === "grants" && path.length > 3) {
      return `${document.place(path.slice(0, 4))}: "${name}" needs true or a list of strings.`;
    }
    if (name === "version") return `${place}: this release reads version 1, not ${given}.`;
    if (type !== "object" && words.length > 0) {
      return `${place}: "${name}" cannot be ${given}.${suggestOrList(String(value), words)}`;
    }
    if (typeof value === "string" && type === "string") return `${place}: "${name}" is empty.`;
    return `${place}: "${name}" needs a JSON ${String(type)} here, not ${given}.`;
  });
}
