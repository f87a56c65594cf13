import { InputError, messageOf } from "../config/input-error.js";
import { suggestOrList } from "../config/suggest.js";
import { ownVersion } from "../libraries.js";
import { overview, type Listing } from "./help.js";
import { print, tell } from "./terminal.js";

export interface TableRow extends Listing {
  /** Takes the words after the command's name, and resolves to the exit code. */
  run(args: readonly string[]): Promise<number>;
}

export interface CommandTable {
  readonly program: string;
  /** The first line of the help. */
  readonly purpose: string;
  readonly commands: Readonly<Record<string, TableRow>>;
}

/** Runs the command that the first word names, and resolves to the exit code. */
export async function dispatch(table: CommandTable, args: readonly string[]): Promise<number> {
  try {
    return await route(table, args);
  } catch (error) {
    await tell(
      error instanceof InputError ? error.lines : [`${table.program}: ${messageOf(error)}`],
    );
    // Never 1, which a caller would take for a finished audit.
    return 2;
  }
}

function route(table: CommandTable, args: readonly string[]): Promise<number> {
  const { program, purpose, commands } = table;
  const [name = "help", ...rest] = args;
  if (name === "--version" || name === "-v") return inform(ownVersion());
  if (["help", "--help", "-h"].includes(name)) {
    const [topic] = rest;
    if (topic !== undefined) return route(table, [topic, "--help"]);
    return inform(overview(program, purpose, Object.values(commands)));
  }
  const command = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (command !== undefined) return command.run(rest);
  throw new InputError(`Unknown command "${name}".${suggestOrList(name, Object.keys(commands))}`);
}

export async function inform(text: string): Promise<0> {
  await print(`${text}\n`);
  return 0;
}
