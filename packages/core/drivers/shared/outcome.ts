/** The specs' name for each refusal. */
const OUTCOMES: Record<string, string> = {
  ERR_CAP_FORGED: "Forged",
  ERR_CAP_PERMISSION: "Lacking",
  ERR_CAP_SCOPE: "OutOfScope",
  ERR_CAP_REVOKED: "Revoked",
  ERR_CAP_EXPIRED: "Expired",
  ERR_CAP_EXHAUSTED: "Exhausted",
  ERR_CAP_UNAVAILABLE: "Unavailable",
  ERR_CAP_UNAPPROVED: "Unapproved",
  ERR_CAP_ROOT_CLAIMED: "RootClaimed",
  ERR_CAP_SEALED: "RootSealed",
  ERR_CAP_CONSUMED: "Consumed",
  ERR_CAP_TRANSITION: "NoSuchTransition",
  ERR_CAP_NOT_SENDABLE: "NotSendable",
  ERR_CAP_UNSUPPORTED: "Unsupported",
  ERR_CAP_ARGUMENT: "BadArgument",
};

/** The outcome that a refusal's code, or the error that carries it, stands for. Rethrows all else. */
export function refusal(error: unknown): string {
  const code = typeof error === "string" ? error : (error as { code?: string } | null)?.code;
  const outcome = OUTCOMES[code ?? ""];
  if (outcome === undefined) throw error;
  return outcome;
}

/** Runs `action`, and gives `success` or the refusal. */
export function outcomeOf(action: () => unknown, success = "Done"): string {
  try {
    action();
    return success;
  } catch (error) {
    return refusal(error);
  }
}
