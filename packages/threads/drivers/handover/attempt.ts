import { refusal } from "../../../core/drivers/shared/outcome.js";

export type Outcome = "Allowed" | { tag: "Refused"; value: { code: string; reason: string } };

/** The reason is what a restriction threw, or else the message's own. A worker's lifetime is shorter. */
export function attempt(use: () => void): Outcome {
  try {
    use();
    return "Allowed";
  } catch (error) {
    const { message, cause } = error as Error;
    const own = /is refused: (.*?)( after \d+ ms)?\. /.exec(message)?.[1] ?? message;
    const reason = cause instanceof Error ? cause.message : own;
    return { tag: "Refused", value: { code: refusal(error), reason } };
  }
}

export const codeOf = (outcome: Outcome): string =>
  outcome === "Allowed" ? outcome : outcome.value.code;
