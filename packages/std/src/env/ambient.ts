import { isName } from "./names.js";

/** `process.env` inherits from `Object.prototype`, so "toString" would otherwise seem to be set. */
export function readAmbient(name: string): string | undefined {
  return Object.hasOwn(process.env, name) ? process.env[name] : undefined;
}

export function ambientNames(): string[] {
  return Object.keys(process.env).filter(isName);
}

export function writeAmbient(name: string, value: string | undefined): void {
  if (value === undefined) delete process.env[name];
  else process.env[name] = value;
}
