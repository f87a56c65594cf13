import { ArrayFormatter, ParseResult, type Schema } from "@effect/schema";
import { printable } from "../report/printable.js";

type Path = readonly PropertyKey[];

/**
 * A trace or graph that cannot be read. The message names the file and the place in it.
 * @example // run.itf.json: states[2].n["#bigint"]: Expected decimal digits in a string
 */
export class FormatError extends Error {
  override readonly name = "FormatError";
  readonly file: string;
  /** A path such as `states[2].n`; empty when the problem is with the whole file. */
  readonly place: string;

  constructor(file: string, path: Path, problem: string, options?: ErrorOptions) {
    const place = path.map(segment).join("").replace(/^\./, "");
    const brief = problem.length > 300 ? `${problem.slice(0, 300)}...` : problem;
    super(printable([file, place, brief].filter(Boolean).join(": ")), options);
    this.file = file;
    this.place = place;
  }
}

function segment(key: PropertyKey): string {
  if (typeof key !== "string") return `[${String(key)}]`;
  return /^[A-Za-z_]\w*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

type Convert<T> = (input: unknown, file: string, at?: Path) => T;

function located(issue: ParseResult.ParseIssue, file: string, at: Path): FormatError {
  const [first] = ArrayFormatter.formatIssueSync(issue);
  return new FormatError(file, [...at, ...(first?.path ?? [])], first?.message ?? "is not valid");
}

export function decoder<A, I>(schema: Schema.Schema<A, I>): Convert<A> {
  const decode = ParseResult.decodeUnknownEither(schema);
  return (input, file, at = []) => {
    const result = decode(input);
    if (result._tag === "Left") throw located(result.left, file, at);
    return result.right;
  };
}

export function encoder<A, I>(schema: Schema.Schema<A, I>): Convert<I> {
  const encode = ParseResult.encodeUnknownEither(schema);
  return (input, file, at = []) => {
    const result = encode(input);
    if (result._tag === "Left") throw located(result.left, file, at);
    return result.right;
  };
}
