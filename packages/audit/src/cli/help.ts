import { COMMANDS, type Command } from "./commands.js";
import { FLAGS } from "./flags.js";

const EXIT_CODES =
  "Exit codes: 0 passing, 1 findings past the threshold, 2 a wrong call or config.";

/** The `capward` package starts this command itself, from the sandbox's package. */
export const RUN = {
  name: "run",
  usage: "run -- COMMAND",
  summary: "Run a command with only the files, hosts and variables you allow",
  example: "run --write . --except '**/.env' -- npm test",
} as const;

export function usage(name: string, command: Command): string {
  return [name, ...command.operands].join(" ");
}

export function overview(program: string): string {
  const commands = Object.entries(COMMANDS);
  const runs = program === "capward" ? [RUN] : [];
  return [
    `Shows what code can do to files, the network and processes, ${runs.length > 0 ? "and limits it" : "without running it"}.`,
    `Usage: ${program} COMMAND [OPTIONS]`,
    section("Commands", [
      ...runs.map((run) => row(run.usage, run.summary)),
      ...commands.map(([name, command]) => row(usage(name, command), command.summary)),
    ]),
    section("Options", [
      row("--help", "Show this help, or a command's"),
      row("--version", "Show the version"),
    ]),
    section(
      "Examples",
      [...runs.map((run) => run.example), ...commands.map(([, { examples }]) => examples[0])].map(
        (example) => `${program} ${example}`,
      ),
    ),
    EXIT_CODES,
  ].join("\n\n");
}

export function commandHelp(program: string, name: string, command: Command): string {
  const options = command.flags.map((flag) => {
    const [placeholder, help] = FLAGS[flag];
    const formats = flag === "format" ? `: ${command.formats?.join(", ")}` : "";
    return row(`--${flag} ${placeholder}`, help + formats);
  });
  return [
    `${command.summary}.`,
    `Usage: ${program} ${usage(name, command)} [OPTIONS]`,
    section("Options", options),
    section(
      "Examples",
      command.examples.map((example) => `${program} ${example}`),
    ),
    EXIT_CODES,
  ].join("\n\n");
}

function row(term: string, meaning: string): string {
  return term.padEnd(19) + meaning;
}

function section(title: string, lines: readonly string[]): string {
  return [`${title}:`, ...lines].join("\n  ");
}
