// Under Jest, what Node makes, such as a Buffer or a result of `structuredClone`, has the prototypes
// of another realm. So a built-in prototype is known by its constructor, and not by identity.
const { getOwnPropertyDescriptor } = Object;
const { apply } = Reflect;
// oxlint-disable-next-line typescript/unbound-method
const { toString: sourceOf } = getOwnPropertyDescriptor;

const NATIVE = /^function (\w+)\(\) \{\s*\[native code\]\s*\}$/;

const names = new WeakMap<object, string>();

function nameOf(prototype: object): string {
  // Fake timers put a class of their own here.
  if (prototype === Date.prototype) return "Date";
  const owner: unknown = getOwnPropertyDescriptor(prototype, "constructor")?.value;
  if (typeof owner !== "function" || owner.prototype !== prototype) return "";
  return NATIVE.exec(apply(sourceOf, owner, []))?.[1] ?? "";
}

/** The name of the built-in class, of any realm, whose prototype this is. Otherwise it is empty. */
export function builtInName(prototype: object): string {
  let name = names.get(prototype);
  if (name === undefined) names.set(prototype, (name = nameOf(prototype)));
  return name;
}
