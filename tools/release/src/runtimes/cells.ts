// What each case of fixtures/runtimes/suite.js must report, and what the manual says of it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { ROOT } from "../folder.js";

/** What the calls gave, and how many requests reached each server. */
export interface Observed {
  readonly results: readonly string[];
  readonly near: number;
  readonly far: number;
}

interface Column {
  readonly name: string;
  readonly works: Observed;
}

const SCOPE = "ERR_CAP_SCOPE";
const UNSUPPORTED = "ERR_CAP_UNSUPPORTED";
const REVOKED = "ERR_CAP_REVOKED";

const column = (name: string, results: string[], near = 0, far = 0): Column => ({
  name,
  works: { results, near, far },
});

/** By their headings in the manual. */
export const COLUMNS: Record<string, Column> = {
  Allowed: column("allowed", ["ok"], 1),
  Refused: column("refused", [SCOPE]),
  // The far server's one request is the first call's, whose capability allows it.
  Cached: column("cached", ["ok", SCOPE], 0, 1),
  Redirected: column("redirected", ["ok", SCOPE], 3),
  Revoked: column("revoked", [REVOKED, "closed"], 2),
  Budget: column("budget", ["ok", "ok", "ERR_CAP_EXHAUSTED"], 2),
  Address: column("address", ["ok", SCOPE], 1),
  File: column("file", ["ok", SCOPE, ""]),
  Watch: column("watch", ["ok", SCOPE]),
  Child: column("child", ["ok", SCOPE]),
  "Sync child": column("childSync", ["ok", SCOPE]),
  Worker: column("worker", ["ok", SCOPE, REVOKED]),
};

/** "works", "refuses", or else all that was observed. */
export function cellOf({ works }: Column, observed: Observed): string {
  if (isDeepStrictEqual(observed, works)) return "works";
  const { results, near, far } = observed;
  // A call that should be refused anyway may keep its usual code.
  const isRefused =
    results[0] === UNSUPPORTED && results.every((code) => code === UNSUPPORTED || code === SCOPE);
  return isRefused && near + far === 0 ? "refuses" : JSON.stringify(observed);
}

/** The first table of docs/library/runtimes.md: for each row's title, its cells by their headings. */
export function documented(): Map<string, Record<string, string>> {
  const [table = ""] =
    /^(\|.*\n)+/m.exec(readFileSync(join(ROOT, "docs/library/runtimes.md"), "utf8")) ?? [];
  const [[, ...headings] = [], , ...rows] = table
    .trim()
    .split("\n")
    .map((line) =>
      line
        .split("|")
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );
  return new Map(
    rows.map(([title = "", ...cells]) => [
      title,
      Object.fromEntries(headings.map((heading, index) => [heading, cells[index] ?? ""])),
    ]),
  );
}
