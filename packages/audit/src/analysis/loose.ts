// Calls whose function the analysis lost track of. The linker matches them by name.
import { bindingOf, type Evaluator } from "./flow/evaluator.js";
import { isBuiltin, type Expression, type Unit } from "./model.js";
import { ANY } from "./summary.js";

/** Methods of the language's own values and of Node's emitters. A call of one says nothing. */
export const EVERYDAY: ReadonlySet<string> = new Set(
  `add addEventListener addListener at bind catch charAt charCodeAt clear codePointAt concat
  constructor default delete emit endsWith entries every exec fill filter finally find findIndex flat
  flatMap forEach get getTime has hasOwnProperty includes indexOf join keys lastIndexOf localeCompare
  map match matchAll next normalize off on once padEnd padStart pop push reduce reject
  removeAllListeners removeEventListener removeListener repeat replace replaceAll resolve reverse set
  shift slice some sort splice split startsWith subarray substr substring test then toFixed toJSON
  toLowerCase toString toUpperCase trim trimEnd trimStart unshift valueOf values`.split(/\s+/),
);

function isGlobal(expression: Expression): boolean {
  while (expression.is === "member") expression = expression.object;
  return expression.is === "name" && bindingOf(expression) === null;
}

/** The name that a lost function was taken by, or `ANY` for one out of a table. */
function nameOf(e: Evaluator, callee: Expression | undefined, depth = 0): string | undefined {
  if (callee?.is === "name") {
    // A parameter counts as run where it was handed over.
    const binding = bindingOf(callee);
    return binding && !binding.isParameter && depth < 2
      ? nameOf(e, binding.sources[0], depth + 1)
      : undefined;
  }
  if (callee?.is === "either") return nameOf(e, callee.left, depth);
  if (callee?.is === "call") {
    const key = callee.callee?.is === "member" ? callee.callee.key : undefined;
    return key === "get" || key === "find" ? ANY : undefined;
  }
  if (callee?.is !== "member" || isGlobal(callee)) return undefined;
  const key = e.key(callee.key);
  if (EVERYDAY.has(key)) return undefined;
  const objects = e.values(callee.object);
  if (key === "call" || key === "apply")
    return objects.length === 0 ? nameOf(e, callee.object, depth) : undefined;
  return objects.some(isBuiltin) ? undefined : key;
}

export function findLoose(e: Evaluator, emit: (unit: Unit, name: string) => void): void {
  for (const { call, unit } of e.w.calls) {
    const name = e.values(call.callee).length === 0 ? nameOf(e, call.callee) : undefined;
    if (name !== undefined) emit(unit, name);
  }
}
