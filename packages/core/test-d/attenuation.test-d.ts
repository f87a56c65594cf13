// Laws 2 and 3: no call gives a type that claims more than the value holds.
import { expectAssignable, expectNotAssignable, expectType } from "tsd";
import {
  allows,
  authorize,
  combine,
  defineScope,
  restrict,
  type Cap,
  type Permission,
  type Root,
  type Scope,
} from "@capward/core";

declare const root: Root;
declare const either: "fs.read" | "net.connect";
declare const anything: any;
declare const several: "fs.read"[];
declare const oneList: ["fs.read"] | ["net.connect"];

expectType<Cap<"fs.read">>(root.grant("fs.read"));
expectType<Cap<"fs.read" | "net">>(root.grant("fs.read", "net"));
expectType<Cap>(root.grant(either));
expectType<Cap<"env">>(root.grant("env", either));
expectType<Cap>(root.grant(anything));
expectType<Cap<"env">>(root.grant("env", ...several));
expectType<Cap>(root.grant<["fs.read" | "net"]>("fs.read"));
// @ts-expect-error an optional element may be absent
root.grant<["env", "fs"?]>("env");
expectType<Cap>(root.grant<["fs.read"] | ["net"]>("fs.read"));
expectNotAssignable<Cap<"fs.read">>(root.grant(...oneList));
// @ts-expect-error no argument
root.grant();
// @ts-expect-error a misspelt name
root.grant("fs.raed");
// @ts-expect-error a type argument cannot add a permission
root.grant<["fs.read", "net"]>("fs.read");
export const declared: Cap<"fs.read"> = root.grant("fs.read");
// @ts-expect-error nor can the expected type
export const overDeclared: Cap<"fs.read" | "net"> = root.grant("fs.read");

declare const all: Cap<"*">;
declare const files: Cap<"fs">;
declare const reader: Cap<"fs.read">;
declare const both: Cap<"fs.read" | "net.connect">;
declare const oneOfTwo: Cap<"fs.read"> | Cap<"net.connect">;

expectType<Cap<"fs.read">>(files.narrow("fs.read"));
expectType<Cap<"fs" | "net.listen">>(all.narrow("fs", "net.listen"));
expectType<Cap>(both.narrow(either));
// @ts-expect-error widening
reader.narrow("fs");
// @ts-expect-error another family
files.narrow("net");
// @ts-expect-error no argument
files.narrow();

const fileScope = defineScope("fs", () => true);
declare const someScope: Scope<"fs" | "net">;
expectType<Scope<"fs">>(fileScope);
expectType<Cap<"fs">>(all.within(fileScope));
expectType<Cap<"fs.read">>(both.within(fileScope));
expectType<Cap<"fs.read">>(files.within(defineScope("fs.read", () => true)));
expectType<Cap>(both.within(defineScope("env", () => true)));
expectType<Cap>(all.within(someScope));
expectType<Cap>(all.within<"fs" | "net">(fileScope));
// @ts-expect-error a scope cannot be written by hand
files.within({ family: "fs" });

declare const readers: Cap<"fs.read">[];
expectType<Cap<"fs" | "fs.read" | "net.connect">>(combine(files, both));
expectType<Cap<"fs.read">>(combine(...readers));
expectType<Cap<"net">>(combine(all.narrow("net"), ...readers));
expectType<Cap>(combine(oneOfTwo));
expectType<Cap>(combine(anything));
expectNotAssignable<Cap<"fs">>(combine(reader, files.narrow("fs.write")));
// @ts-expect-error the expected type cannot add a permission
export const overCombined: Cap<"fs" | "net"> = combine(files, reader);

expectType<void>(authorize(files, "fs.write", "a"));
expectType<boolean>(allows(reader, "fs.write", "a"));
// @ts-expect-error not held
authorize(reader, "fs.write", "a");
authorize(both, either);
// @ts-expect-error only one of the two is held
authorize(reader, either);

expectType<Cap<"fs.read">>(restrict(reader, { name: "r" }).cap);
// @ts-expect-error a type argument cannot widen
restrict<"fs">(reader, { name: "r" });

export function generic<P extends Permission>(cap: Cap<P | "fs.read">): Cap<P | "fs.read"> {
  authorize(cap, "fs.read");
  expectAssignable<Cap<"fs.read">>(cap);
  expectAssignable<Cap>(cap);
  expectNotAssignable<Cap<"net">>(cap);
  return restrict(cap, { name: "r" }).cap;
}
expectAssignable<Cap<"fs.read">>(generic(both));
