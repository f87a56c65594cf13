import { apiOf } from "../finding/subject.js";
import { counted } from "../formats/wording.js";
import type { Report } from "../types.js";

const MAX_NAMES = 8;

/** Says what the project reaches and the audit did not read. */
export function uncheckedNotes(report: Report): string[] {
  return [...notInstalled(report), ...notRead(report)];
}

function notRead({ findings }: Report): string[] {
  const unread = findings.filter(({ subject }) => subject.kind === "unread-file");
  const files = [...new Set(unread.map(apiOf))].sort();
  if (files.length === 0) return [];
  return [`Not read: ${listOf(files)}. --include-deps reads them, or says why it cannot.`];
}

function listOf(names: readonly string[]): string {
  const more = names.length - MAX_NAMES;
  return names.slice(0, MAX_NAMES).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

function notInstalled({ unchecked = [] }: Report): string[] {
  const names = [...new Set(unchecked.map((item) => item.package))].sort();
  if (names.length === 0) return [];
  return [
    `Not checked: calls into ${counted(names.length, "package")} that ${names.length > 1 ? "are" : "is"} not installed (${listOf(names)}). ` +
      "Install the dependencies, as with npm install --ignore-scripts, and audit again.",
  ];
}
