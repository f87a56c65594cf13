import { CapError } from "../errors.js";
import { defineProperty, freeze, getOwnPropertyDescriptor, table } from "../intrinsics.js";
import { prepend } from "../list.js";
import { fromArguments } from "../permissions/order.js";
import type { Named, Permission } from "../permissions/types.js";
import { mint, type Cap } from "./cap.js";
import { granted } from "./member.js";

/** The source of all capabilities. Keep it in the program's entry point. */
export interface Root {
  /** Mints a capability. */
  readonly grant: <const T extends readonly [Permission, ...Permission[]]>(
    ...permissions: T
  ) => Cap<NoInfer<Named<T>>>;
  /** Stops minting for good. Capabilities that exist keep working. */
  readonly seal: () => void;
}

// The claim is a fixed property of the global object, so every copy of this package sees it.
const CLAIM = Symbol.for("capward.root");
const realm = globalThis;

type Claimant = "claimRoot" | "testRoot";

/** Records the claim if it is the first, and gives the earlier one if it is not. */
function claim(by: Claimant): unknown {
  const earlier = getOwnPropertyDescriptor(realm, CLAIM);
  if (earlier) return earlier.value ?? "other code";
  const fixed = table<Claimant>();
  fixed["value"] = by;
  defineProperty(realm, CLAIM, fixed);
  return undefined;
}

function claimed(by: unknown): CapError {
  return new CapError(
    "ERR_CAP_ROOT_CLAIMED",
    by === "testRoot"
      ? "This process uses testRoot(), so it cannot claim the root. Keep claimRoot() in an entry point that tests do not import."
      : "The root has already been claimed. Claim it once, in the entry point, and hand capabilities down.",
  );
}

function newRoot(): Root {
  let sealed = false;
  return freeze<Root>({
    grant: (...names) => {
      const permissions = fromArguments("grant", names);
      if (!sealed) return mint(prepend(granted(permissions), undefined));
      throw new CapError(
        "ERR_CAP_SEALED",
        `Cannot grant ${names.join(", ")}: the root is sealed. Grant it before root.seal(), or derive it from a capability.`,
        { permission: names[0] },
      );
    },
    seal: () => {
      sealed = true;
    },
  });
}

/**
 * The one root. A second claim throws `ERR_CAP_ROOT_CLAIMED`.
 *
 * @example
 * const root = claimRoot();
 * const files = root.grant("fs.read");
 * root.seal();
 */
export function claimRoot(): Root {
  const earlier = claim("claimRoot");
  if (earlier !== undefined) throw claimed(earlier);
  return newRoot();
}

/**
 * Like {@link claimRoot}, but gives `undefined` if the root is taken.
 *
 * @example
 * const root = tryClaimRoot();
 */
export function tryClaimRoot(): Root | undefined {
  return claim("claimRoot") === undefined ? newRoot() : undefined;
}

/**
 * A fresh root for a test. A process uses this or `claimRoot`, never both.
 *
 * @example
 * const cap = testRoot().grant("fs").within(dir(temporary));
 */
export function testRoot(): Root {
  const earlier = claim("testRoot");
  if (earlier !== undefined && earlier !== "testRoot") throw claimed(earlier);
  return newRoot();
}
