import { isBuiltin, Unit, type Value } from "../model.js";
import { ANY } from "../summary.js";

/** More values than this are put in one opaque object. */
const MAX_VALUES = 24;

export function union(a: readonly Value[], b: readonly Value[]): readonly Value[] {
  if (a.length === 0 || a === b) return b;
  let both: Value[] | undefined;
  for (const value of b) if (!a.includes(value)) (both ??= a.slice()).push(value);
  if (!both) return a;
  return both.length > MAX_VALUES ? bagged(both) : both;
}

function bagged(values: readonly Value[]): readonly Value[] {
  const others = values.filter((value) => !isBuiltin(value));
  if (others.length <= MAX_VALUES) return values;
  const opaqueObject = new Unit("opaqueObject", undefined);
  opaqueObject.add(ANY, { is: "known", start: 0, values: others });
  return [...values.filter(isBuiltin), opaqueObject];
}
