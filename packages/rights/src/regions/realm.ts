// Under Jest, Node's own buffers and promises are no instances of the classes that this code sees.
const { get } = Reflect;

export function isArrayBuffer(value: unknown): value is ArrayBuffer {
  try {
    // The getter throws for anything else, shared memory included.
    return get(ArrayBuffer.prototype, "byteLength", value) >= 0;
  } catch {
    return false;
  }
}

export function isUint8Array(value: unknown): value is Uint8Array {
  return get(Uint8Array.prototype, Symbol.toStringTag, value) === "Uint8Array";
}

export function isPromise(value: unknown): boolean {
  return get(Object(value) as object, Symbol.toStringTag) === "Promise";
}
