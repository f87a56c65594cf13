// Test libraries compare properties, and see none in an object whose state is private. But they all
// first compare `Symbol.toStringTag`. A getter for it costs nothing until it is asked, and no copy,
// clone or JSON text includes it.
import { defineProperty, weakTable } from "./intrinsics.js";

const serials = weakTable<string>();
let count = 0;

/** A number such as `#3` that no other object has. Nothing accepts it in the object's place. */
export function serialOf(object: object): string {
  const serial = serials.get(object) ?? `#${++count}`;
  serials.set(object, serial);
  return serial;
}

/** Makes instances unequal in tests unless `tagOf` gives the same for both. Call it before freezing. */
export function compareBy(prototype: object, tagOf: (value: object) => string | undefined): void {
  defineProperty(prototype, Symbol.toStringTag, {
    get(this: object) {
      return tagOf(this);
    },
  });
}
