import { BUN } from "./bun.js";
import { CODE } from "./code.js";
import { DENO } from "./deno.js";
import { FILES } from "./files.js";
import { GLOBALS } from "./globals.js";
import { HARMLESS_MODULES } from "./harmless.js";
import { NETWORK } from "./network.js";
import { PROCESSES } from "./processes.js";
import { type Api, type Classification, type Match, type Table, words } from "./table.js";
import { WEB } from "./web.js";

export const HARMLESS: Match = { kind: "harmless" };

/** Everything that the tables list, by dotted path. */
export const ENTRIES = new Map<string, Match>(HARMLESS_MODULES.map((name) => [name, HARMLESS]));

/** From a second name to its path in `ENTRIES`. */
export const ALIASES = new Map([
  ["fs/promises", "fs.promises"],
  ["dns/promises", "dns.promises"],
  ["inspector/promises", "inspector"],
  ["_tls_wrap", "tls"],
  ["bun", "Bun"],
]);

/** The namespaces in which a member that is not listed counts as a use. */
export const FAILS_CLOSED = new Set<string>();

const MIXED: Classification = [
  "unresolved",
  "low",
  "Has members that do I/O, and its use is not known",
];
const ENVIRONMENT = "Reads or changes environment variables";

function api(path: string, [permission, risk, description]: Classification): Api {
  return { name: path.replace(/^globalThis\./, ""), permission, risk, description };
}

function functionAt(path: string, effect: Classification, argument: number | undefined): Match {
  const plain = api(path, effect);
  if (argument === undefined) return { kind: "function", api: plain };
  const writing = api(path, ["fs.write", "high", "Opens a file for writing"]);
  return { kind: "function", api: plain, flag: { argument, writing } };
}

function dataAt(
  path: string,
  reading: Classification,
  writing: Classification,
  isText?: true,
): Match {
  return { kind: "data", api: api(path, reading), writing: api(path, writing), isText };
}

function enter(table: Table): void {
  const at = (member: string): string => `${table.name}.${member}`;
  const flags = new Map(Object.entries(table.flags ?? {}));
  ENTRIES.set(table.name, {
    kind: "namespace",
    api: api(table.name, table.whole ?? MIXED),
    isQuiet: table.isQuiet,
    contents: table.contents && dataAt(table.name, ...table.contents, table.holdsTexts),
  });
  for (const [name, reading, writing] of table.texts ?? [])
    ENTRIES.set(at(name), dataAt(at(name), reading, writing, true));
  if (table.failsClosed) FAILS_CLOSED.add(table.name);
  for (const name of words(table.harmless)) ENTRIES.set(at(name), HARMLESS);
  for (const [name, target] of Object.entries(table.aliases ?? {})) ALIASES.set(at(name), target);
  for (const [names, ...effect] of table.functions ?? []) {
    for (const name of words(names)) {
      for (const path of table.hasSyncTwins ? [at(name), at(`${name}Sync`)] : [at(name)]) {
        ENTRIES.set(path, functionAt(path, effect, flags.get(name)));
      }
    }
  }
  for (const path of words(table.environment).map(at)) {
    ENTRIES.set(path, {
      kind: "data",
      api: api(path, ["env.read", "medium", ENVIRONMENT]),
      writing: api(path, ["env.write", "medium", ENVIRONMENT]),
    });
  }
}

[FILES, NETWORK, PROCESSES, CODE, GLOBALS, DENO, BUN, WEB].flat().forEach(enter);
