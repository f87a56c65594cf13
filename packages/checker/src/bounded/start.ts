import { walkExpression } from "@informalsystems/quint/dist/src/ir/IRVisitor.js";
import type { QuintEx } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import { expression } from "../quint/names.js";
import type { Spec } from "../quint/spec.js";

/** The resolved `init` if it is a state predicate, or undefined if it assigns to a variable. */
export function predicateOf(spec: Spec, main: string, init: string): QuintEx | undefined {
  // As an operand, a name of any kind resolves.
  const root = expression(spec, main, `and(${init})`, "init");
  const reached = new Set([root]);
  let assigns = false;
  const follow = ({ id }: QuintEx): void => {
    const def = spec.parsed.table.get(id);
    if (def?.kind === "def") reached.add(def.expr);
  };
  for (const expr of reached) {
    walkExpression(
      {
        enterName: follow,
        enterApp(app) {
          assigns ||= app.opcode === "assign";
          follow(app);
        },
      },
      expr,
    );
  }
  return assigns ? undefined : root;
}
