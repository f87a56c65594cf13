// Each line that must not compile follows a twin that must.
import { expectType } from "tsd";
import {
  branded,
  defineCertifier,
  defineProof,
  exhaustiveMap,
  typeEquality,
  type BrandedIndex,
  type Certified,
  type Proof,
  type TypeEquality,
} from "@capward/typestate";

const docker = defineProof("docker");
docker.verifier.verify(docker.issue());
// @ts-expect-error another kind
docker.verifier.verify(defineProof("git").issue());
// @ts-expect-error a literal
docker.verifier.verify({ name: "docker" });
// @ts-expect-error a copy
docker.verifier.verify({ ...docker.issue() }); // oxlint-disable-line typescript/no-misused-spread
// @ts-expect-error a verifier cannot issue
docker.verifier.issue();
expectType<Proof<"docker">>(docker.issueOnce());
// @ts-expect-error a name cannot be widened
expectType<Proof<string>>(docker.issueOnce());
expectType<number>(docker.issueDuring(() => 1));
expectType<Promise<number>>(docker.issueDuring(async () => 1));

// The limit: equal strings give equal types. Symbols never do.
docker.verifier.verify(defineProof("docker").issue());
const MINE = Symbol("docker");
const YOURS = Symbol("docker");
const mine = defineProof(MINE);
mine.verifier.verify(mine.issue());
// @ts-expect-error another symbol with the same description
mine.verifier.verify(defineProof(YOURS).issue());

const filled = defineCertifier("filled", (list: readonly unknown[]) => list.length > 0);
const short = defineCertifier("short", (list: readonly unknown[]) => list.length < 9);
declare const names: string[];
declare function first(list: Certified<string[], "filled">): string;
expectType<Certified<string[], "filled">>(filled.certify(names));
first(filled.certify(names));
// @ts-expect-error unchecked
first(names);
// @ts-expect-error another check
first(short.certify(names));
// @ts-expect-error the check may have failed
first(filled.tryCertify(names));
// @ts-expect-error another concrete type
first(filled.certify([1]));
// @ts-expect-error the check does not take this
filled.certify(1);
defineCertifier("sync", () => true);
// @ts-expect-error a promise is no verdict
defineCertifier("async", async () => true);

type User = { role: "admin" | "guest" };
type Admin = { role: "admin" };
declare const user: User & { id: number };
declare function purge(by: Admin): void;
const admin = defineCertifier("admin", (who: User): who is Admin => who.role === "admin");
purge(admin.certify(user).value);
expectType<number>(admin.unwrap(admin.certify(user)).id);
// @ts-expect-error not lifted
purge(user);

const LOCALES = ["en", "fr"] as const;
const hello = exhaustiveMap(LOCALES, { en: "Hello", fr: 1 });
// @ts-expect-error a missing locale
exhaustiveMap(LOCALES, { en: "Hello" });
// @ts-expect-error an extra locale
exhaustiveMap(LOCALES, { en: "Hello", fr: "Bonjour", de: "Hallo" });
expectType<string>(hello.get("en"));
expectType<number>(hello.get("fr"));
declare const input: string;
if (hello.has(input)) hello.get(input);
// @ts-expect-error not known to be a locale
hello.get(input);

function double<T>(value: T, is: TypeEquality<T, number>): T {
  return is.flip().cast(is.cast(value) * 2);
}
double<number>(2, typeEquality());
// @ts-expect-error different types
double<string>("2", typeEquality());
// @ts-expect-error a subtype is not equal
double<2>(2, typeEquality());
typeEquality<number>().andThen(typeEquality<number>());
// @ts-expect-error the chain does not meet
typeEquality<number>().andThen(typeEquality<string>());

expectType<string[]>(branded(names, (a) => a.indexes().map(a.get)));
// @ts-expect-error an index cannot be returned
branded(names, (a) => a.indexes());
declare const kept: BrandedIndex<unknown>[];
branded(names, (a) => {
  branded(names, (b) => {
    for (const index of a.indexes()) {
      expectType<string>(a.get(index));
      // @ts-expect-error proven for another array
      b.get(index);
    }
  });
  const index = a.index(0);
  if (index) a.get(index);
  // @ts-expect-error it may be out of range
  a.get(index);
  // @ts-expect-error a plain number
  a.get(0);
  // @ts-expect-error its brand was forgotten
  for (const old of kept) a.get(old);
});
