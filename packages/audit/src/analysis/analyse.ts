import { Directives } from "./directives.js";
import type { Budget } from "./flow/budget.js";
import { follow } from "./follow.js";
import { parse } from "./source/parse.js";
import type { Summary } from "./summary.js";
import { valueOf } from "./walk/expressions.js";
import { statementOf } from "./walk/statements.js";
import { Walker } from "./walk/walker.js";

/** Throws, with the reason, for a file that cannot be analysed. `custom` are the config's own permissions. */
export function analyse(
  path: string,
  text: string,
  custom: readonly string[],
  budget?: Budget,
): Summary {
  const parsed = parse(path, text);
  const { body, sourceType } = parsed.program;
  const directives = new Directives(text, () => parsed.comments, body[0], custom);
  const walker = new Walker(text, directives, sourceType === "module", valueOf, statementOf);
  for (const statement of body) walker.statement(statement);
  return follow(walker, budget);
}
