import type { Command } from "./commands.js";
import { FLAGS } from "./flags.js";

/** What the help says of a command. */
export interface Listing {
  readonly usage: string;
  readonly summary: string;
  readonly example: string | undefined;
}

const EXIT_CODES =
  "Exit codes: 0 passing, 1 findings past the threshold, 2 a wrong call or config.";

export function usage(name: string, command: Command): string {
  return [name, ...command.operands].join(" ");
}

export function overview(program: string, purpose: string, commands: readonly Listing[]): string {
  return [
    purpose,
    `Usage: ${program} COMMAND [OPTIONS]`,
    section(
      "Commands",
      commands.map((command) => row(command.usage, command.summary)),
    ),
    section("Options", [
      row("--help", "Show this help, or a command's"),
      row("--version", "Show the version"),
    ]),
    section(
      "Examples",
      commands.map(({ example }) => `${program} ${example}`),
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
