import { InputError, messageOf } from "../config/input-error.js";
import { suggestOrList } from "../config/suggest.js";
import { ownVersion } from "../libraries.js";
import { COMMANDS } from "./commands.js";
import { parseCall } from "./flags.js";
import { commandHelp, overview, RUN, usage } from "./help.js";
import { print, tell } from "./terminal.js";

/**
 * Runs the command line and resolves to its exit code, once all output is written.
 * After a wrong config a scan may still be running, so end the process with that code.
 *
 * @example
 * process.exit(await main(["audit", "--fail-on", "high"]));
 */
export async function main(
  args: readonly string[],
  program: "capward" | "capward-audit" = "capward",
): Promise<number> {
  try {
    const failures = await dispatch(args, program);
    await tell(failures.map((reason) => `Failed: ${reason}`));
    return failures.length > 0 ? 1 : 0;
  } catch (error) {
    // Never 1, which a caller would take for a finished audit.
    await tell(error instanceof InputError ? error.lines : [`${program}: ${messageOf(error)}`]);
    return 2;
  }
}

async function dispatch(args: readonly string[], program: string): Promise<readonly string[]> {
  const [name = "help", ...rest] = args;
  if (name === "--version" || name === "-v") return inform(ownVersion());
  if (["help", "--help", "-h"].includes(name)) {
    const [topic] = rest;
    return topic === undefined ? inform(overview(program)) : dispatch([topic, "--help"], program);
  }

  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (command === undefined) {
    const known = [...Object.keys(COMMANDS), ...(program === "capward" ? [RUN.name] : [])];
    throw new InputError(`Unknown command "${name}".${suggestOrList(name, known)}`);
  }
  const call = parseCall(rest, [...command.flags, "help"]);
  if (call.has("help")) return inform(commandHelp(program, name, command));

  const needed = command.operands.filter((operand) => !operand.startsWith("[")).length;
  if (call.operands.length < needed || call.operands.length > command.operands.length) {
    const cause = call.operands.length < needed ? "Too few arguments." : "Too many arguments.";
    throw new InputError(`${cause} Usage: ${program} ${usage(name, command)} [OPTIONS]`);
  }
  return (await command.load()).run(call, program);
}

async function inform(text: string): Promise<[]> {
  await print(`${text}\n`);
  return [];
}
