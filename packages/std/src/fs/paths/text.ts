// A file name is bytes, and scopes judge strings. Bytes that are not UTF-8 become lone surrogates
// (0xDC00 + byte), so that two names never share a string and each can be turned back.
import { isUtf8 } from "node:buffer";
import { fileURLToPath } from "node:url";
import { isUint8Array, isUrl } from "../../realm.js";

/** Deno and Bun sometimes give text where bytes were asked for. */
export function fromBytes(bytes: Buffer | string): string {
  if (typeof bytes === "string") return bytes;
  if (isUtf8(bytes)) return bytes.toString();
  let text = "";
  for (let at = 0; at < bytes.length;) {
    const size = [1, 2, 3, 4].find((n) => isUtf8(bytes.subarray(at, at + n)));
    text += size
      ? bytes.toString("utf8", at, at + size)
      : String.fromCharCode(0xdc00 + bytes.readUInt8(at));
    at += size ?? 1;
  }
  return text;
}

/** The form to hand to Node. */
export function native(text: string): string | Buffer {
  if (text.isWellFormed()) return text;
  return Buffer.concat(
    Array.from(text, (character) =>
      character.isWellFormed()
        ? Buffer.from(character)
        : Buffer.of(character.charCodeAt(0) - 0xdc00),
    ),
  );
}

/** The name that Node would use for a string, Buffer or file URL; otherwise `undefined`. */
export function pathText(path: unknown): string | undefined {
  // Node writes a lone surrogate in a string as U+FFFD.
  if (typeof path === "string") return path.toWellFormed();
  if (isUint8Array(path)) return fromBytes(Buffer.from(path));
  return isUrl(path) ? fileURLToPath(path) : undefined;
}

/** A name in the encoding that the caller asked for. */
export function encoded(text: string, encoding: unknown): string | Buffer {
  const bytes = Buffer.from(native(text));
  return encoding === "buffer" ? bytes : bytes.toString((encoding || "utf8") as BufferEncoding);
}
