// No wrapper widens a type.
import { expectType } from "tsd";
import type { Cap } from "@capward/core";
import {
  expiring,
  lend,
  limited,
  logged,
  requireApproval,
  revocable,
  type Approver,
} from "@capward/runtime";

declare const reader: Cap<"fs.read">;
declare const both: Cap<"fs" | "net.connect">;

expectType<Cap<"fs" | "net.connect">>(revocable(both).cap);
expectType<Cap<"fs" | "net.connect">>(expiring(both, { ms: 1 }).cap);
expectType<Cap<"fs" | "net.connect">>(limited(both, { uses: 1 }).cap);
expectType<Cap<"fs" | "net.connect">>(logged(both).cap);
expectType<Cap<"fs" | "net.connect">>(requireApproval(both, { of: 2, need: 1 }).cap);
expectType<Cap<"fs" | "net.connect">>(lend(both, (cap) => cap));
expectType<Promise<number>>(lend(reader, () => Promise.resolve(1)));
expectType<readonly [Approver, Approver]>(requireApproval(both, { of: 2, need: 1 }).approvers);
expectType<readonly Approver[]>(requireApproval(both, { of: 2 as number, need: 1 }).approvers);

revocable<"fs.read">(both);
// @ts-expect-error widening
revocable<"fs">(reader);
// @ts-expect-error widening
expiring<"fs">(reader, { ms: 1 });
// @ts-expect-error widening
limited<"fs">(reader, { uses: 1 });
// @ts-expect-error widening
logged<"fs">(reader);
// @ts-expect-error widening
requireApproval<"fs">(reader, { of: 1, need: 1 });
lend(both, (_cap: Cap<"fs">) => 1);
// @ts-expect-error the borrower wants more than is lent
lend(reader, (_cap: Cap<"fs">) => 1);
export const same: { cap: Cap<"fs.read"> } = revocable(reader);
// @ts-expect-error the expected type cannot widen
export const wider: { cap: Cap<"fs"> } = revocable(reader);
// @ts-expect-error the owner's half is not a capability
limited(revocable(reader), { uses: 1 });
