import { checkGrant, type GrantPlace } from "@capward/std/internal";
import type { PlacedGrant } from "./warnings.js";

export const HELP = `Runs a command, and all that it starts, with only what you allow.

Usage: capward run [OPTIONS] -- COMMAND...

Options:
  --read PATH        Allow reading a file or directory
  --write PATH       Allow reading and writing it
  --except PATTERN   Refuse these paths, whatever is allowed
  --connect HOST     Allow connecting, as to example.com:443
  --listen ADDRESS   Allow listening, as on 127.0.0.1:3000
  --env NAME         Pass on a variable besides PATH, LANG and TERM
  --grant NAME|FILE  Add a grant from capward.json, or from a file
  --learn            Run a trusted command unconfined, and print a grant for it
  --help             Show this help

Examples:
  capward run --write . --except '**/.env' -- npm test
  capward run --learn -- npm run build > build.json
  capward run --grant build.json -- npm run build

Options may repeat. The exit code is the command's, or 2 if a wrong call, a wrong
grant or this system kept it from starting.`;

const VALUED = ["read", "write", "except", "connect", "listen", "env", "grant"] as const;
type Flag = (typeof VALUED)[number];

export interface Call {
  readonly values: Readonly<Record<Flag, readonly string[]>>;
  readonly learn: boolean;
  readonly command: readonly [string, ...string[]];
}

const wrong = (message: string): Error => new Error(`${message} See capward run --help.`);

/** Options end at `--` or at the first word that is none, so the command's own are never read. */
export function parseCall(args: readonly string[]): Call | "help" {
  const values = Object.fromEntries(VALUED.map((flag) => [flag, [] as string[]]));
  const rest = [...args];
  let learn = false;
  while (rest[0]?.startsWith("-")) {
    const word = rest.shift() as string;
    if (word === "--") break;
    if (word === "--help" || word === "-h") return "help";
    if (word === "--learn") {
      learn = true;
      continue;
    }
    const [, name = "", attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    const list = Object.hasOwn(values, name) ? values[name] : undefined;
    if (!list) throw wrong(`Unknown option "${word}".`);
    const value = attached ?? (rest[0]?.startsWith("--") ? undefined : rest.shift());
    if (!value) throw wrong(`--${name} needs a value.`);
    // It would be read as an IPv4 address.
    if ((name === "listen" || name === "connect") && /^\d+$/.test(value))
      throw wrong(`--${name} needs a host too, as in 127.0.0.1:${value}.`);
    list.push(value);
  }
  const [file, ...operands] = rest;
  if (!file) throw wrong("There is no command to run.");
  // A shell expands `--except *.pem` into several words, and all but the first would be lost.
  if (
    args[args.length - rest.length - 1] !== "--" &&
    operands.includes("--") &&
    rest.length < args.length
  )
    throw wrong(
      `"${file}" is neither an option nor its value. Put a pattern in quotes, and -- before the command.`,
    );
  const unheeded = VALUED.find((flag) => flag !== "env" && values[flag]?.length);
  if (learn && unheeded) throw wrong(`--learn confines nothing, so it cannot take --${unheeded}.`);
  return { values: values as Record<Flag, string[]>, learn, command: [file, ...operands] };
}

const FLAG_OF: Readonly<Record<string, Flag>> = {
  "fs.read": "read",
  fs: "write",
  "net.connect": "connect",
  "net.listen": "listen",
  "env.read": "env",
};

export function grantOfFlags({ values }: Call): PlacedGrant {
  const allow = Object.fromEntries(
    Object.entries(FLAG_OF).map(([key, flag]) => [key, values[flag]]),
  );
  const place: GrantPlace = (side, key = "") =>
    side === "deny" ? "--except" : `--${FLAG_OF[key]}`;
  return { grant: checkGrant({ allow, deny: { fs: values.except } }, place), place };
}
