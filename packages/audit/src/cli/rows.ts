import { InputError } from "../config/input-error.js";
import { COMMANDS, type Command } from "./commands.js";
import { inform, type TableRow } from "./dispatch.js";
import { parseCall } from "./flags.js";
import { commandHelp, usage } from "./help.js";
import { tell } from "./terminal.js";

/** The audit's commands, as rows for the table of the program with this name. */
export function auditCommands(program: string): Record<string, TableRow> {
  return Object.fromEntries(
    Object.entries(COMMANDS).map(([name, command]) => [name, rowOf(program, name, command)]),
  );
}

function rowOf(program: string, name: string, command: Command): TableRow {
  return {
    usage: usage(name, command),
    summary: command.summary,
    example: command.examples[0],
    async run(args) {
      const call = parseCall(args, [...command.flags, "help"]);
      if (call.has("help")) return inform(commandHelp(program, name, command));

      const needed = command.operands.filter((operand) => !operand.startsWith("[")).length;
      if (call.operands.length < needed || call.operands.length > command.operands.length) {
        const cause = call.operands.length < needed ? "Too few arguments." : "Too many arguments.";
        throw new InputError(`${cause} Usage: ${program} ${usage(name, command)} [OPTIONS]`);
      }
      const failures = await (await command.load()).run(call, program);
      await tell(failures.map((reason) => `Failed: ${reason}`));
      return failures.length > 0 ? 1 : 0;
    },
  };
}
