import { CapError, isRefusing, type CapErrorCode } from "./errors.js";

/** How many errors are looked at, nearest first. It also ends a chain that a getter makes endless. */
const MAX_ERRORS = 1000;
const SIGNED_STACK = /^CapError: [^]*\n {4}\[(\w+)\]$/;
/** Where the words of a refused use begin, in its own message or in one that quotes it. */
const WORDING = /(?<=^|: )[\w.*-]+(?= on "| is refused: )/;

/** Anything can be thrown, and a getter or a proxy can throw in turn. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function read(from: unknown, key: string | number): unknown {
  return attempt(() => (from as Record<string, unknown>)[key]);
}

function text(from: unknown, key: string): string | undefined {
  const value = read(from, key);
  return typeof value === "string" ? value : undefined;
}

/** `error` and all that it wraps. A set's iterator also visits what is added on the way. */
function* wrappedIn(error: unknown): Generator<object> {
  const found = new Set<object>();
  const add = (value: unknown): void => {
    if (typeof value === "object" && value !== null && found.size < MAX_ERRORS) found.add(value);
  };
  add(error);
  for (const each of found) {
    yield each;
    for (const key of ["cause", "error", "suppressed"]) add(read(each, key));
    const errors = read(each, "errors");
    const count = attempt(() => (Array.isArray(errors) ? Math.min(errors.length, MAX_ERRORS) : 0));
    for (let i = 0; i < (count ?? 0); i++) add(read(errors, i));
  }
}

function rebuild(from: object, code: CapErrorCode): CapError {
  const message = text(from, "message") ?? "A capability refused the call.";
  // What node-fetch puts before the refusal's words holds the whole URL, query included.
  const wording = WORDING.exec(message);
  const refusal = new CapError(code, message.slice(wording?.index), {
    permission: text(from, "permission") ?? wording?.[0],
    target: text(from, "target"),
    cause: read(from, "cause"),
  });
  const stack = text(from, "stack");
  if (stack?.startsWith("CapError: ")) refusal.stack = stack;
  return refusal;
}

/**
 * The refusal behind an error, however a library wrapped it and whichever thread it came from, or
 * `undefined`. It is for reporting, and proves nothing: any code can make such an error.
 *
 * @example
 * const refusal = refusalIn(error);
 * response.status(refusal ? 403 : 500).end(refusal?.code);
 */
export function refusalIn(error: unknown): CapError | undefined {
  // got copies the code to its own error, and axios the name too. Both keep the whole refusal further in.
  let echo: [object, CapErrorCode] | undefined;
  for (const each of wrappedIn(error)) {
    const own = read(each, "code");
    const code = own ?? SIGNED_STACK.exec(text(each, "stack") ?? "")?.[1];
    if (!isRefusing(code)) continue;
    if (attempt(() => each instanceof CapError)) return each as CapError;
    if (own === undefined || attempt(() => "permission" in each)) return rebuild(each, code);
    echo ??= [each, code];
  }
  return echo && rebuild(...echo);
}
