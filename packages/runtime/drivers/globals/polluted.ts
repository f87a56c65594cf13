/** Runs `action` while every object inherits these properties. They must change nothing. */
export function polluted<T>(properties: object, action: () => T): T {
  const keys = Object.keys(properties);
  Object.assign(Object.prototype, properties);
  try {
    return action();
  } finally {
    for (const key of keys) Reflect.deleteProperty(Object.prototype, key);
  }
}
