import type { Settings } from "../scan/request.js";
import { Directives } from "./directives.js";
import { erase } from "./erased.js";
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
  { keepsImports = false, builtins }: Settings = {},
): Summary {
  const parsed = parse(path, text);
  const { body, sourceType } = parsed.program;
  const directives = new Directives(text, () => parsed.comments, body[0], custom);
  const walker = new Walker(text, directives, sourceType === "module", valueOf, statementOf);
  walker.builtins = builtins && new Map(builtins);
  const running = /\.([cm]?ts|tsx)$/.test(path) ? erase(body, keepsImports) : undefined;
  for (const statement of running?.body ?? body) walker.statement(statement);
  const summary = follow(walker, budget);
  if (!running?.hasErased) return summary;
  return { ...summary, erased: { hasDecorators: /(^|[\s(])@[\w.]+(\(|\s)/.test(text) } };
}
