const { defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect;

/** Runs `action` with one property redefined. Assert afterwards: vitest needs the built-ins too. */
export function redefining(object, key, descriptor, action) {
  const original = getOwnPropertyDescriptor(object, key);
  defineProperty(object, key, { __proto__: null, configurable: true, ...descriptor });
  try {
    return action();
  } finally {
    deleteProperty(object, key);
    if (original) defineProperty(object, key, original);
  }
}

export function replacing(object, key, value, action) {
  return redefining(object, key, { value, writable: true }, action);
}
