import { CapError } from "@capward/core";
import { snapshot, type Options } from "./options.js";
import { isUrl } from "./realm.js";

/** Words with which people hold something back. Ignoring such an option would grant too much. */
const RESTRICTS =
  /^(exc|exe?[cp]{1,2}e?p?t|expect|ign|den[yi]|omit|skip|without|forbid|disallow|block|black|white|hid|protect|restrict|filter|only|includ|allow|permi|pattern|glob(?!al)|match|read|writ|no(?:write|follow|link|symlink)|follow|symlink|recursive|(max)?depth|ext(ension)?s?$|ro$|mode$|access$|not$|ports?$|hosts?$)/;

function choices(known: readonly string[]): string {
  if (known.length === 0) return "left out, since it has none";
  const names = known.map((key) => `"${key}"`).join(" or ");
  return `${names}, its only ${known.length === 1 ? "option" : "options"}`;
}

/** The options of a scope, each read once. Keys that restrict nothing are let be. */
export function scopeOptions(maker: string, given: unknown, ...known: string[]): Options {
  // `paths.map(dir)` passes an index.
  if (given === undefined || given === null || typeof given === "number") return {};
  const instead = known[0] ? `an object such as { ${known[0]}: [".env"] }` : "left out";
  if (typeof given !== "object" || Symbol.iterator in given || isUrl(given))
    throw CapError.argument(`The options of ${maker}`, instead, given);
  const options = snapshot(given);
  for (const [key, value] of Object.entries(options)) {
    const word = key.toLowerCase().replace(/[^a-z]/g, "");
    if (known.includes(key) || value === undefined || !RESTRICTS.test(word)) continue;
    const has = choices(known);
    const hint = /^(read|writ|nowrite|ro$)/.test(word) ? ' (to read only, grant "fs.read")' : "";
    throw CapError.argument(`An option of ${maker}`, has + hint, key);
  }
  // A getter of a class is not enumerable.
  for (const key of known) if (!Object.hasOwn(options, key)) options[key] = (given as Options)[key];
  return options;
}
