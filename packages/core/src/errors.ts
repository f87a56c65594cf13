import { matches } from "./intrinsics.js";

/** Why a call was refused. `docs/library/errors.md` explains each code. */
export type CapErrorCode = `ERR_CAP_${
  | "FORGED"
  | "PERMISSION"
  | "SCOPE"
  | "REVOKED"
  | "EXPIRED"
  | "EXHAUSTED"
  | "UNAPPROVED"
  | "ROOT_CLAIMED"
  | "SEALED"
  | "CONSUMED"
  | "TRANSITION"
  | "NOT_SENDABLE"
  | "UNAVAILABLE"
  | "UNSUPPORTED"
  | "ARGUMENT"}`;

/** The codes with which a capability says no. The others tell of a mistake in the program. */
const REFUSING =
  /^ERR_CAP_(FORGED|PERMISSION|SCOPE|REVOKED|EXPIRED|EXHAUSTED|UNAPPROVED|UNAVAILABLE)$/;

export function isRefusing(code: unknown): code is CapErrorCode {
  return typeof code === "string" && matches(REFUSING, code);
}

/** `structuredClone` drops an error's code and keeps its stack, so the stack ends with the code. */
function sign(error: CapError): void {
  try {
    const { stack } = error;
    if (typeof stack === "string") error.stack = `${stack}\n    [${error.code}]`;
  } catch {
    // Someone's `Error.prepareStackTrace` threw. The refusal matters more than its stack.
  }
}

/**
 * Every error of Capward's own. Tell them apart by `code`.
 *
 * @example
 * if (error instanceof CapError && error.code === "ERR_CAP_SCOPE") respond(403);
 */
export class CapError extends Error {
  readonly code: CapErrorCode;
  /** The permission that was asked for. */
  readonly permission: string | undefined;
  /** The target as the caller wrote it. */
  readonly target: string | undefined;

  constructor(
    code: CapErrorCode,
    message: string,
    details: { permission?: string; target?: string; cause?: unknown } = {},
  ) {
    const { cause } = details;
    super(printable(message), cause === undefined ? undefined : { cause });
    this.code = code;
    this.permission = details.permission;
    this.target = details.target;
    if (isRefusing(code)) sign(this);
  }

  override get name(): string {
    return "CapError";
  }

  /**
   * An `ERR_CAP_ARGUMENT` that names the argument, what was wanted and what came.
   *
   * @example
   * throw CapError.argument("uses", "a whole number", -1);
   */
  static argument(name: string, wanted: string, got: unknown): CapError {
    return new CapError("ERR_CAP_ARGUMENT", `${name} must be ${wanted}; got ${show(got)}.`);
  }
}

/** For a call with no argument, which is what spreading an empty setting comes to. */
export function emptyList(caller: string, wanted: string): CapError {
  const message = `${caller} needs ${wanted}, but its list of arguments is empty.`;
  return new CapError("ERR_CAP_ARGUMENT", message);
}

const CONTROLS = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_C}]/gu;

/** Escapes, as JSON would, what could move a terminal's cursor, start a line or reorder the text. */
export function printable(text: string, unsafe: RegExp = CONTROLS): string {
  return text.replace(unsafe, (found) =>
    found.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`),
  );
}

/** Describes a caller's value without running any of the caller's code. */
export function show(value: unknown): string {
  if (typeof value === "string")
    return `"${value.length > 300 ? `${value.slice(0, 300)}…` : value}"`;
  if (typeof value === "function") return "a function";
  // oxlint-disable-next-line typescript/no-base-to-string -- only primitives reach String
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
