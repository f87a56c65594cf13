import { counted } from "../formats/wording.js";
import type { Report } from "../types.js";

const MAX_NAMES = 8;

/** Says which packages the project imports and nobody installed. */
export function uncheckedNotes({ unchecked = [] }: Report): string[] {
  const names = [...new Set(unchecked.map((item) => item.package))].sort();
  if (names.length === 0) return [];
  const more = names.length - MAX_NAMES;
  const list = names.slice(0, MAX_NAMES).join(", ") + (more > 0 ? ` and ${more} more` : "");
  return [
    `Not checked: calls into ${counted(names.length, "package")} that ${names.length > 1 ? "are" : "is"} not installed (${list}). ` +
      "Install the dependencies, as with npm install --ignore-scripts, and audit again.",
  ];
}
