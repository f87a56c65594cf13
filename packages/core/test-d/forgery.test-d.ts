// Law 1. Each rejected line has an accepted twin, so that it fails for the right reason.
import { expectAssignable, expectNotAssignable } from "tsd";
import * as core from "@capward/core";
import { isCap, type Cap } from "@capward/core";

declare const genuine: Cap<"fs.read">;
declare function read(cap: Cap<"fs.read">): void;

read(genuine);
// @ts-expect-error an empty literal
read({});
// @ts-expect-error a spread
read({ ...genuine });
// @ts-expect-error a spread with the methods put back
read({ ...genuine, permissions: [], narrow: genuine.narrow, within: genuine.within });

declare const publicParts: { [K in keyof Cap<"fs.read">]: Cap<"fs.read">[K] };
expectAssignable<{ [K in keyof Cap<"fs.read">]: Cap<"fs.read">[K] }>(genuine);
expectNotAssignable<Cap>(publicParts);

expectAssignable<object>(core.CapError);
// @ts-expect-error no constructor is exported
new core.Cap();
export class Special extends core.CapError {}
// @ts-expect-error there is no class to extend
export class Subclass extends core.Cap {}

declare const unknownValue: unknown;
if (isCap(unknownValue)) {
  expectAssignable<Cap>(unknownValue);
  // @ts-expect-error being genuine says nothing of what it holds
  read(unknownValue);
}
