import { CapError } from "@capward/core";

/** The system would cut any other name short, or spell it differently, and so reach another variable. */
export function isName(name: unknown): name is string {
  return typeof name === "string" && /^[^=\0]+$/.test(name) && name.isWellFormed();
}

export function checkName(what: string, name: unknown): string {
  if (isName(name)) return name;
  // What follows "=" is likely to be a value.
  const shown = typeof name === "string" ? name.replace(/=.*/s, "=…") : name;
  throw CapError.argument(what, 'a non-empty, well-formed string without "=" or NUL', shown);
}

export function checkValue(name: string, value: unknown): string {
  if (typeof value === "string" && !value.includes("\0")) return value;
  throw new CapError("ERR_CAP_ARGUMENT", `The value of "${name}" must be a string without NUL.`);
}

/** One spelling for all names of a variable. Windows ignores case, a letter at a time. */
export function canonical(name: string): string {
  if (process.platform !== "win32") return name;
  return name.replace(/./gs, (letter) => {
    const upper = letter.toUpperCase();
    return upper.length === 1 && letter < "\x80" === upper < "\x80" ? upper : letter;
  });
}
