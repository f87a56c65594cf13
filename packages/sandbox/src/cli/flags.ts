import { parseArgs } from "node:util";
import { checkGrant, type GrantPlace } from "@capward/std/internal";
import type { PlacedGrant } from "./warnings.js";

export const HELP = `Runs a command, and all that it starts, with only what you allow.

Usage: capward run [OPTIONS] -- COMMAND...

Options:
  --read PATH        Allow reading a file or directory
  --write PATH       Allow reading and writing it
  --hide PATTERN     Protect these paths, and let the command carry on without them
  --except PATTERN   Refuse these paths with an error, whatever is allowed
  --connect HOST     Allow connecting, as to example.com:443 or unix:PATH
  --listen ADDRESS   Allow listening, as on 127.0.0.1:3000 or unix:PATH
  --proxy URL        Connect through this HTTP proxy; env:NAME reads a variable
  --env NAME         Pass on a variable besides PATH, LANG and TERM
  --grant NAME|FILE  Add a grant from capward.json, or from a file
  --explain          List all that was refused, at some cost in speed
  --no-hints         Take no notes of files, which is quickest
  --learn            Run a trusted command unconfined, and print a grant for it
  --help             Show this help

Examples:
  capward run --write . --hide '**/.env' -- npm test
  capward run --learn -- npm run build > build.json
  capward run --grant build.json -- npm run build

Options may repeat. The exit code is the command's, or 2 if a wrong call, a wrong
grant or this system kept it from starting.`;

const VALUED = [
  "read",
  "write",
  "hide",
  "except",
  "connect",
  "listen",
  "proxy",
  "env",
  "grant",
] as const;
type Flag = (typeof VALUED)[number];

export interface RunArguments {
  readonly values: Readonly<Record<Flag, readonly string[]>>;
  readonly learn: boolean;
  readonly explain: boolean;
  readonly hints: boolean;
  readonly command: readonly [string, ...string[]];
}

const NO_COMMAND = "There is no command to run.";
const usageError = (message: string): Error => new Error(`${message} See capward run --help.`);

const OPTIONS = Object.fromEntries(VALUED.map((flag) => [flag, { type: "string" } as const]));

function checked(flag: Flag, value: string | undefined, isAttached: boolean | undefined): string {
  if (!value || (!isAttached && value.startsWith("--")))
    throw usageError(`--${flag} needs a value.`);
  // It would be read as an IPv4 address.
  if ((flag === "listen" || flag === "connect") && /^\d+$/.test(value))
    throw usageError(`--${flag} needs a host too, as in 127.0.0.1:${value}.`);
  return value;
}

/** Options end at `--` or at the first word that is none, so the command's own are never read. */
export function parseRunArguments(args: readonly string[]): RunArguments | "help" {
  const { tokens } = parseArgs({ args: [...args], options: OPTIONS, strict: false, tokens: true });
  const values = Object.fromEntries(VALUED.map((flag) => [flag, [] as string[]])) as Record<
    Flag,
    string[]
  >;
  const switches = { learn: false, explain: false, hints: true };
  for (const token of tokens) {
    // The whole word, since the parser splits -hx in two and takes a value in --learn=no.
    const word = args[token.index];
    if (token.kind !== "option") {
      if (word === "-") throw usageError('Unknown option "-".');
      return withCommand({ values, ...switches }, args.slice(token.index), token.index > 0);
    }
    if (word === "--help" || word === "-h") return "help";
    const flag = VALUED.find((name) => name === token.name);
    if (flag) values[flag].push(checked(flag, token.value, token.inlineValue));
    else if (word === "--learn") switches.learn = true;
    else if (word === "--explain") switches.explain = true;
    else if (word === "--no-hints") switches.hints = false;
    else throw usageError(`Unknown option "${word}".`);
  }
  throw usageError(NO_COMMAND);
}

function withCommand(
  { values, learn, explain, hints }: Omit<RunArguments, "command">,
  rest: string[],
  hasOptions: boolean,
): RunArguments {
  const isSeparated = rest[0] === "--";
  const [file, ...operands] = rest.slice(isSeparated ? 1 : 0);
  if (!file) throw usageError(NO_COMMAND);
  // A shell expands `--except *.pem` into several words, and all but the first would be lost.
  if (hasOptions && !isSeparated && operands.includes("--"))
    throw usageError(
      `"${file}" is neither an option nor its value. Put a pattern in quotes, and -- before the command.`,
    );
  const ignored = VALUED.find((flag) => flag !== "env" && values[flag].length > 0);
  if (learn && ignored)
    throw usageError(`--learn confines nothing, so it cannot take --${ignored}.`);
  if (learn && explain) throw usageError("--learn refuses nothing, so it cannot take --explain.");
  return { values, learn, explain, hints, command: [file, ...operands] };
}

const FLAG_OF: Readonly<Record<string, Flag>> = {
  "fs.read": "read",
  fs: "write",
  "net.connect": "connect",
  "net.listen": "listen",
  "env.read": "env",
};

export function grantOfFlags({ values }: RunArguments): PlacedGrant {
  const allow = Object.fromEntries(
    Object.entries(FLAG_OF).map(([key, flag]) => [key, values[flag]]),
  );
  const place: GrantPlace = (side, key = "") =>
    side === "hide" ? "--hide" : side === "deny" ? "--except" : `--${FLAG_OF[key]}`;
  return {
    grant: checkGrant({ allow, deny: { fs: values.except }, hide: values.hide }, place),
    place,
  };
}
