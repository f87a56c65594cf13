import { types } from "node:util";

/** A wrong call, config or baseline. Its message is all that the user needs. */
export class InputError extends Error {
  /** One for each problem. Kept apart so that a line break in a name cannot pass for one of ours. */
  readonly lines: readonly string[];

  constructor(...lines: string[]) {
    super(lines.join("\n"));
    this.lines = lines;
  }
}

export function messageOf(error: unknown): string {
  return types.isNativeError(error) ? error.message : String(error);
}

export function hasCode(error: unknown, code: string): boolean {
  return types.isNativeError(error) && "code" in error && error.code === code;
}
