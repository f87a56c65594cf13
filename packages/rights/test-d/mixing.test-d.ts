// Each rejected line has an accepted twin, so that it fails for the right reason.
import { expectAssignable, expectNotAssignable, expectType } from "tsd";
import {
  bufferBackend,
  defineFlags,
  guard,
  RegionSet,
  Rights,
  type Guarded,
} from "@capward/rights";

const Twin = defineFlags("Twin", { READ: 1, WRITE: 2, EXECUTE: 4 }, { BOTH: ["READ", "WRITE"] });
// @ts-expect-error a composite of an unknown flag
defineFlags("Twin", { READ: 1 }, { BOTH: ["READ", "WRITE"] });

expectType<Rights>(Rights.READ.union(Rights.of("WRITE")));
// @ts-expect-error another definition with the same flags
Rights.READ.union(Twin.WRITE);
// @ts-expect-error an unknown flag
Rights.of("BOTH");
expectNotAssignable<Rights>(defineFlags("Rights", { READ: 1 }).READ);
expectNotAssignable<Rights>({ ...Rights.READ });

const { guarded, accessUnchecked } = guard(1 as number, Rights.READ);
expectAssignable<Guarded<number>>(guarded);
expectNotAssignable<Guarded<number>>({ ...guarded });
expectType<number | undefined>(guarded.access(Rights.READ));
// @ts-expect-error another definition
guarded.access(Twin.READ);
expectType<number>(accessUnchecked());
// @ts-expect-error only the creator has it
guarded.accessUnchecked();

const backend = bufferBackend(new ArrayBuffer(1));
new RegionSet(Rights, { backend }).map(0, 1, Rights.READ);
// @ts-expect-error another definition
new RegionSet(Rights, { backend }).map(0, 1, Twin.READ);
// @ts-expect-error a back end for another definition
new RegionSet(Twin, { backend });
