// `structuredClone` will not do: it throws on a function, and strips a capability, a handle or any
// other instance of its class.
const { create, defineProperty, getOwnPropertyDescriptor, getPrototypeOf, isExtensible, isFrozen } =
  Object;
const { ownKeys, preventExtensions } = Reflect;

const TypedArray = getPrototypeOf(Uint8Array) as typeof Uint8Array;

type Copy = (value: unknown) => unknown;

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

/** A constant or a bundle of functions, such as a root or a proof's verifier, may be compared by identity. */
function isConstant(value: object): boolean {
  const isFlat = (key: PropertyKey): boolean =>
    !isObject(getOwnPropertyDescriptor(value, key)?.value);
  return isFrozen(value) && ownKeys(value).every(isFlat);
}

/** A built-in typed array or Node's `Buffer`, but no other subclass, and not over shared memory. */
function isPlainBytes(value: object, prototype: object): boolean {
  if (!(value instanceof TypedArray) || !(value.buffer instanceof ArrayBuffer)) return false;
  return getPrototypeOf(prototype) === TypedArray.prototype || value.constructor.name === "Buffer";
}

/** The copy before its members are added, or `undefined` if `value` is to be shared. */
function shellOf(value: object): object | undefined {
  const prototype = getPrototypeOf(value) as object | null;
  switch (prototype) {
    case null:
    case Object.prototype:
      // A tag marks what only looks plain, such as a module's namespace.
      return Symbol.toStringTag in value || isConstant(value)
        ? undefined
        : (create(prototype) as object);
    case Array.prototype:
      return isConstant(value) ? undefined : [];
    case Map.prototype:
      // Reading `size` throws here, and not while filling, for a proxy that cannot be read.
      return (value as Map<unknown, unknown>).size >= 0 ? new Map() : undefined;
    case Set.prototype:
      return (value as Set<unknown>).size >= 0 ? new Set() : undefined;
    case Date.prototype:
      return new Date((value as Date).getTime());
    case ArrayBuffer.prototype:
      return (value as ArrayBuffer).slice(0);
    default:
      // Not `value.slice()`, which on a Buffer shares the bytes.
      return isPlainBytes(value, prototype) ? TypedArray.prototype.slice.call(value) : undefined;
  }
}

function fill(shell: object, source: object, copy: Copy): void {
  if (shell instanceof TypedArray) return;
  if (shell instanceof Map)
    for (const [key, value] of source as typeof shell) shell.set(copy(key), copy(value));
  if (shell instanceof Set) for (const value of source as typeof shell) shell.add(copy(value));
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
