// Keeps account of what each function does with its `this`. A use is unknown until it is explained.
import { Receiver, type CallExpression, type Expression, type Member } from "../model.js";
import type { Walker } from "./walker.js";

export function useThis({ owner }: Walker): void {
  if (owner) (owner.receiver ??= new Receiver()).otherUses++;
}

function receiverOf(expression: Expression | undefined): Receiver | undefined {
  return expression?.is === "this" ? expression.unit.receiver : undefined;
}

export function explainMember(object: Expression | undefined, key: Member["key"]): void {
  const receiver = receiverOf(object);
  if (!receiver || typeof key !== "string") return;
  receiver.otherUses--;
  receiver.keys.add(key);
}

export function explainCall({ callee, args }: CallExpression): void {
  if (callee?.is !== "member") return;
  // `this.run()` gives `this` to whatever `run` is.
  const called = receiverOf(callee.object);
  if (called) called.otherUses++;
  const lent = callee.key === "call" ? receiverOf(args[0]) : undefined;
  if (!lent) return;
  lent.otherUses--;
  lent.lentTo.push(callee.object);
}
