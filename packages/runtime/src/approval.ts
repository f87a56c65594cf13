import { restrict, type Cap, type Permission } from "@capward/core";
import { checkCount, option } from "./arguments.js";
import { arrayOf, freeze } from "./intrinsics.js";

const MAX_APPROVERS = 1000;

/** One key of {@link requireApproval}. Approving twice counts once, and cannot be taken back. */
export interface Approver {
  readonly approve: () => void;
}

/** A tuple for a small literal count, so that `const [first, second] = approvers` is typed. */
type Approvers<N extends number, Found extends Approver[] = []> = number extends N
  ? readonly Approver[]
  : N extends Found["length"]
    ? Readonly<Found>
    : Found["length"] extends 16
      ? readonly Approver[]
      : Approvers<N, [...Found, Approver]>;

/**
 * A capability that refuses until `need` of its `of` approvers have approved.
 *
 * @example
 * const { cap, approvers } = requireApproval(production, { of: 2, need: 2 });
 * approvers[0].approve();
 */
export function requireApproval<P extends Permission, const Of extends number = number>(
  cap: Cap<P>,
  options: { readonly of: Of; readonly need: number },
): { readonly cap: Cap<P>; readonly approvers: Approvers<Of> } {
  const of = checkCount("of", option(options, "of"), 1, MAX_APPROVERS);
  const need = checkCount("need", option(options, "need"), 1, of);
  const onChange = new Set<() => void>();
  let given = 0;
  const { cap: wrapped } = restrict(cap, {
    name: `${need} of ${of} approvals`,
    keepOpen: true,
    check: () =>
      given >= need
        ? undefined
        : {
            code: "ERR_CAP_UNAPPROVED",
            reason: `it needs ${need} of its ${of} approvers to approve`,
          },
    portable: { kind: "approval", onChange },
  });
  const approvers = arrayOf(of, (): Approver => {
    let approved = false;
    const approve = (): void => {
      if (approved) return;
      approved = true;
      given++;
      onChange.forEach((notify) => notify());
    };
    return freeze({ approve });
  });
  return { cap: wrapped, approvers: freeze(approvers) as Approvers<Of> };
}
