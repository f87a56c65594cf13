/// <reference lib="esnext.disposable" preserve="true" />
import {
  CapError,
  restrict,
  type Cap,
  type Permission,
  type Refusal,
  type Restriction,
} from "@capward/core";
import { onAbort, refuseMisnamed } from "@capward/core/internal";
import { option, optionOr } from "./arguments.js";

const DISPOSE: typeof Symbol.dispose =
  (Symbol as Partial<SymbolConstructor>).dispose ??
  (Symbol.for("Symbol.dispose") as typeof Symbol.dispose);

const SIGNAL_SYNONYMS = /^(abort|abortsignal|cancelsignal|(abort)?controller|until)$/;

/** What {@link revocable} returns. Hand on `cap`, and keep the rest. */
export interface Revocable<P extends Permission> {
  readonly cap: Cap<P>;
  /** Ends `cap` and its descendants. Later errors quote the first reason given. */
  readonly revoke: (reason?: string | Error) => void;
  readonly [Symbol.dispose]: () => void;
}

function revoked(why: unknown): Refusal {
  let text: unknown;
  try {
    text = typeof why === "object" ? (why as Error | null)?.message : why;
  } catch {
    // No reason, however odd, may stop a revocation.
  }
  const reason = typeof text === "string" && text ? `it was revoked (${text})` : "it was revoked";
  return { code: "ERR_CAP_REVOKED", reason, cause: typeof why === "object" ? why : undefined };
}

// The signal is asked on each use, and listened to only while something is open. A listener for
// each capability would keep them all alive as long as the signal.
function following(signal: AbortSignal): Pick<Restriction, "check" | "watch"> {
  if (typeof signal?.aborted !== "boolean" || typeof signal.addEventListener !== "function") {
    throw CapError.argument("signal", "an AbortSignal", signal);
  }
  return {
    check: () => (signal.aborted ? revoked(signal.reason) : undefined),
    watch: (recheck) => onAbort(signal, recheck),
  };
}

/**
 * A capability that can be taken back, by `revoke`, by leaving a `using` block or by `signal`.
 * That closes what is open through it, unless `keepOpen` is set.
 *
 * @example
 * const { cap, revoke } = revocable(files);
 * plugin.start(cap);
 * revoke("the plugin was disabled");
 */
export function revocable<P extends Permission>(
  cap: Cap<P>,
  options: { readonly signal?: AbortSignal; readonly keepOpen?: boolean } = {},
): Revocable<P> {
  const signal = option(options, "signal");
  if (signal === undefined) {
    if ("aborted" in options && "addEventListener" in options)
      throw CapError.argument("options", "{ signal }, and not the signal itself", options);
    refuseMisnamed("revocable's argument", options, "signal", SIGNAL_SYNONYMS, "object");
  }
  const keepOpen = optionOr(options, "keepOpen", false);
  if (typeof keepOpen !== "boolean") throw CapError.argument("keepOpen", "a boolean", keepOpen);
  const { cap: wrapped, end } = restrict(cap, {
    name: "revocable",
    keepOpen,
    portable: { kind: "switch" },
    ...(signal === undefined ? undefined : following(signal)),
  });
  return {
    cap: wrapped,
    revoke: (reason) => end(revoked(reason)),
    [DISPOSE]: () => end(revoked(undefined)),
  };
}
