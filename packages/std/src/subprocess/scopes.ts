import { CapError, defineScope, type Scope } from "@capward/core";
import { emptyList } from "@capward/core/internal";
import { recipe } from "../recipe.js";
import { findProgram, type Program } from "./find-unchecked.js";

/** Facts that a wrapper made. A scope judges these, since a second look might find another file. */
const vouched = new WeakMap<object, Program>();

export function vouchFor(program: Program): object {
  const facts = {};
  vouched.set(facts, program);
  return facts;
}

/** The program that a scope is asked about. */
export function programOf(target: string, facts: unknown): Program | undefined {
  const known = vouched.get(facts as object);
  return known?.entry === target ? known : findProgram(target);
}

/** Windows hands these to cmd.exe, which parses the arguments again. */
export function isBatchFile({ real }: Program): boolean {
  return process.platform === "win32" && /\.(bat|cmd)[. ]*$/i.test(real);
}

function checkProgram(name: unknown): Program {
  const program = typeof name === "string" ? findProgram(name) : undefined;
  if (program && !isBatchFile(program)) return program;
  const wanted = program
    ? "no batch file, since one needs a shell"
    : "an executable file, by its path or by a name on PATH";
  throw CapError.argument("A program", wanted, name);
}

/**
 * The programs that these names or paths mean now. A later change of `PATH`, working directory or
 * link does not move the scope.
 *
 * @example
 * const git = root.grant("process.spawn").within(programs("git"));
 */
export function programs(...names: readonly string[]): Scope<"process"> {
  if (names.length === 0) throw emptyList("programs", "at least one program");
  const granted = names.map(checkProgram);
  const name = `programs(${names.map((one) => JSON.stringify(one)).join(", ")})`;
  return programScope({ name, granted });
}

/** A scope from programs that are found already. A worker calls this to remake one. */
export function programScope(data: {
  readonly name: string;
  readonly granted: readonly Program[];
}): Scope<"process"> {
  const { name, granted } = data;
  return defineScope(
    "process",
    (target, permission, facts) => {
      if (permission !== "process.spawn" && permission !== "process.spawn.confined") return false;
      const program = programOf(target, facts);
      return (
        !!program &&
        granted.some(({ entry, real }) => entry === program.entry && real === program.real)
      );
    },
    { name, recipe: recipe("programScope", data) },
  );
}
