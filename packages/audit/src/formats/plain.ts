// Controls, format characters (bidi and zero-width among them), line separators, lone surrogates.
const UNSEEN = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\p{Cs}]/gu;

function escaped(character: string): string {
  return character
    .split("")
    .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
    .join("");
}

/**
 * Spells out the characters that could move a terminal's cursor, or hide or reorder text.
 *
 * @example
 * plain("a\nb"); // "a\\u000ab"
 */
export function plain(text: string): string {
  return text.replace(UNSEEN, escaped);
}

/** Indented JSON that parses to the same value, and is safe to print. */
export function plainJson(value: unknown): string {
  // JSON.stringify has escaped the newlines inside strings, so those left are its own layout.
  const json = JSON.stringify(value, undefined, 2);
  return `${json.replace(UNSEEN, (found) => (found === "\n" ? found : escaped(found)))}\n`;
}
