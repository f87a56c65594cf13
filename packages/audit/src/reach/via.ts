import type { Finding } from "../types.js";

/** Whether the path to the API was guessed and not traced. */
export function isGuess({ via }: Finding): boolean {
  return via?.at(-2) === "(possibly)";
}

/** The package in which the API is called. */
export function callerOf(finding: Finding): string {
  return (finding.indirect && finding.via?.at(isGuess(finding) ? -3 : -2)) || finding.package;
}
