import type { QuintApp, QuintEx } from "@informalsystems/quint/dist/src/ir/quintIr.js";
import { at } from "../at.js";
import { sharing } from "../symbolic/sharing.js";
import { FALSE, TRUE, not, or } from "../symbolic/term.js";
import {
  NONE,
  Untranslatable,
  asBool,
  bool,
  field,
  mismatch,
  type Faults,
  type Value,
} from "../symbolic/value.js";
import { Call } from "./call.js";
import { alternatives, cases, conjunction, disjunction, under, type Lazy } from "./control.js";
import { OPERATORS } from "./operators.js";

type Evaluate = (expr: QuintEx, faults: Faults) => Value;

/** Applies a built-in operator. */
export function builtIn(
  app: QuintApp,
  evaluate: Evaluate,
  nameOf: (expr: QuintEx) => string | undefined,
  faults: Faults,
): Value {
  const parts = app.args.map(
    (arg): Lazy =>
      (inner) =>
        evaluate(arg, inner),
  );
  const value = (index: number): Value => at(parts, index)(faults);
  const label = (index: number): string => {
    const arg = at(app.args, index);
    if (arg.kind === "str") return arg.value;
    throw new Untranslatable("a computed label");
  };
  const labelled = (start: number): [string, number][] =>
    app.args.flatMap((_, index): [string, number][] =>
      index >= start && (index - start) % 2 === 0 ? [[label(index), index + 1]] : [],
    );

  switch (app.opcode) {
    case "and":
    case "actionAll":
      return conjunction(parts, faults);
    case "or":
      return disjunction(parts, faults);
    case "actionAny":
      return alternatives(
        app.args.map((arg, index) => [{ name: nameOf(arg), reference: arg.id }, value(index)]),
      );
    case "implies": {
      const premise = asBool(value(0));
      if (premise === FALSE && sharing()) return bool(TRUE);
      return bool(or(not(premise), asBool(under(premise, faults, at(parts, 1)))));
    }
    case "ite": {
      const condition = asBool(value(0));
      return cases(
        [
          [condition, at(parts, 1)],
          [not(condition), at(parts, 2)],
        ],
        faults,
      );
    }
    case "Rec":
      return {
        kind: "record",
        fields: new Map(labelled(0).map(([name, index]) => [name, value(index)])),
      };
    case "field":
      return field(value(0), label(1));
    case "with": {
      const [record, item] = [value(0), value(2)];
      if (record.kind === "none") return NONE;
      if (record.kind !== "record" || !record.fields.has(label(1)))
        return mismatch(`one with field ${label(1)}`, record);
      return { kind: "record", fields: new Map(record.fields).set(label(1), item) };
    }
    case "variant":
      return { kind: "sum", variants: new Map([[label(0), { when: TRUE, payload: value(1) }]]) };
    case "matchVariant":
      return match(
        value(0),
        labelled(1).map(([name, index]) => [name, value(index)]),
        faults,
      );
    default: {
      const operator = OPERATORS.get(app.opcode);
      if (operator === undefined) throw new Untranslatable(`the operator ${app.opcode}`);
      return operator(
        new Call(
          parts.map((part) => data(part(faults))),
          faults,
          app.id,
        ),
      );
    }
  }
}

/** Quint would run an action that is an argument at once, whatever the operator does with it. */
export function data(value: Value): Value {
  return value.kind === "action" ? mismatch("data", value) : value;
}

function match(subject: Value, arms: readonly (readonly [string, Value])[], faults: Faults): Value {
  if (subject.kind === "none") return NONE;
  if (subject.kind !== "sum") return mismatch("a variant", subject);
  return cases(
    [...subject.variants].map(([label, { when, payload }]) => {
      const arm = arms.find(([name]) => name === label || name === "_")?.[1];
      if (arm?.kind !== "operator") throw new Untranslatable(`a match with no case for ${label}`);
      return [when, (inner) => arm.call([payload], inner)];
    }),
    faults,
  );
}
