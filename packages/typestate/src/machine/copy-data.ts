// `structuredClone` will not do: it throws on a function, and strips a capability, a handle or any
// other instance of its class.
import { builtInName } from "./built-in.js";

const { create, defineProperty, getOwnPropertyDescriptor, getPrototypeOf, isExtensible, isFrozen } =
  Object;
const { ownKeys, preventExtensions } = Reflect;

const TypedArray = getPrototypeOf(Uint8Array) as typeof Uint8Array;

type Copy = (value: unknown) => unknown;

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

/** The built-in class of which `value` is a direct instance. */
const classOf = (value: object): string =>
  builtInName((getPrototypeOf(value) as object | null) ?? Object.prototype);

/** A constant or a bundle of functions, such as a root or a proof's verifier, may be compared by identity. */
function isConstant(value: object): boolean {
  const isFlat = (key: PropertyKey): boolean =>
    !isObject(getOwnPropertyDescriptor(value, key)?.value);
  return isFrozen(value) && ownKeys(value).every(isFlat);
}

/** A built-in typed array or Node's `Buffer`, but no other subclass, and not over shared memory. */
function isPlainBytes(value: object): boolean {
  if (!ArrayBuffer.isView(value) || classOf(value.buffer) !== "ArrayBuffer") return false;
  return (
    classOf(getPrototypeOf(value) as object) === "TypedArray" || value.constructor.name === "Buffer"
  );
}

/** The copy before its members are added, or `undefined` if `value` is to be shared. */
function shellOf(value: object): object | undefined {
  switch (classOf(value)) {
    case "Object":
      // A tag marks what only looks plain, such as a module's namespace.
      return Symbol.toStringTag in value || isConstant(value)
        ? undefined
        : (create(getPrototypeOf(value) as object | null) as object);
    case "Array":
      return isConstant(value) ? undefined : [];
    case "Map":
      // Reading `size` throws here, and not while filling, for a proxy that cannot be read.
      return (value as Map<unknown, unknown>).size >= 0 ? new Map() : undefined;
    case "Set":
      return (value as Set<unknown>).size >= 0 ? new Set() : undefined;
    case "Date":
      return new Date((value as Date).getTime());
    case "ArrayBuffer":
      return (value as ArrayBuffer).slice(0);
    default:
      // Not `value.slice()`, which on a Buffer shares the bytes.
      return isPlainBytes(value) ? TypedArray.prototype.slice.call(value) : undefined;
  }
}

function fill(shell: object, source: object, copy: Copy): void {
  if (ArrayBuffer.isView(shell)) return;
  if (classOf(shell) === "Map")
    for (const [key, value] of source as Map<unknown, unknown>)
      (shell as Map<unknown, unknown>).set(copy(key), copy(value));
  if (classOf(shell) === "Set")
    for (const value of source as Set<unknown>) (shell as Set<unknown>).add(copy(value));
  // By descriptor, so that no getter runs and "__proto__" stays a key.
  for (const key of ownKeys(source)) {
    const property = getOwnPropertyDescriptor(source, key);
    if (!property) continue;
    if ("value" in property) property.value = copy(property.value);
    defineProperty(shell, key, property);
  }
  if (!isExtensible(source)) preventExtensions(shell);
}

/** A deep copy of the plain containers in `data`, with their cycles. All else is shared. */
export function copyData(data: unknown): unknown {
  const copies = new Map<object, object>();
  function copy(value: unknown): unknown {
    if (!isObject(value)) return value;
    let shell = copies.get(value);
    try {
      shell ??= shellOf(value);
    } catch {
      // A revoked proxy or a detached buffer: there is nothing to copy.
    }
    if (shell) copies.set(value, shell);
    return shell ?? value;
  }
  const result = copy(data);
  // The map grows as it is walked. Recursion would overflow the stack on a long chain.
  for (const [source, shell] of copies) fill(shell, source, copy);
  return result;
}
