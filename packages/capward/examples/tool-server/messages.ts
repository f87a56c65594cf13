/** A failure that has its own HTTP status. */
export class HttpError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export type Input = Record<string, unknown>;

/** Reads a stream as text, and stops as soon as it passes `limit` bytes. */
export async function textOf(stream: AsyncIterable<Uint8Array>, limit: number): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    if ((size += chunk.length) > limit)
      throw new HttpError(413, `Over the limit of ${limit} bytes.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

export function parseInput(text: string): Input {
  let input: unknown;
  try {
    input = JSON.parse(text);
  } catch {
    // Reported below.
  }
  if (typeof input === "object" && input !== null) return input as Input;
  throw new HttpError(400, "The body must be a JSON object.");
}

export function stringOf(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw new HttpError(400, `${name} must be a string.`);
}
