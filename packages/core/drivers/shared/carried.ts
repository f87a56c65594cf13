import { refusal } from "./outcome.js";

/** The `Carried` of specs/lib/errors.qnt. */
export interface Carried {
  readonly code: string;
  readonly permission: string;
  readonly target: string;
  readonly cause: string;
  readonly says: Set<string>;
}

export const NO_ERROR: Carried = {
  code: "",
  permission: "",
  target: "",
  cause: "",
  says: new Set(),
};

/** Quint's strings hold no double quote, so single ones stand for them. `^` and `$` mark the ends. */
export function phrasesIn(text: string, asked: Iterable<string>): Set<string> {
  const plain = `^${text.replaceAll('"', "'")}$`;
  return new Set([...asked].filter((phrase) => plain.includes(phrase)));
}

export function carriedBy(thrown: unknown, asked: Iterable<string>): Carried {
  const error = thrown as Error & { permission?: string; target?: string };
  if (error.name !== "CapError") throw thrown;
  return {
    code: refusal(error),
    permission: error.permission ?? "",
    target: error.target ?? "",
    cause: "cause" in error ? ((error.cause as Error | undefined)?.name ?? "no error") : "",
    says: phrasesIn(error.message, asked),
  };
}

export function carried(action: () => unknown, asked: Iterable<string>): Carried {
  try {
    action();
    return NO_ERROR;
  } catch (error) {
    return carriedBy(error, asked);
  }
}
