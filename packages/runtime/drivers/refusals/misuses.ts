// Calls that are wrong in themselves.
import { runInContext } from "node:vm";
import { authorize, claimRoot, combine, defineScope, restrict, startUse } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expiring, lend, limited, logged, requireApproval, revocable } from "@capward/runtime";
import { loadCore, newRealm, type Copy } from "../../../core/drivers/attenuation/realm.js";
import { untyped, type AnyCap } from "../../../core/drivers/shared/untyped.js";

const files = (): AnyCap => untyped(testRoot().grant("fs"));
const wrong = (value: unknown): never => value as never;
const yes = (): boolean => true;

async function inNewRealm(action: (core: Copy) => unknown, prelude = ""): Promise<unknown> {
  const realm = newRealm();
  runInContext(prelude, realm);
  return action(await loadCore(realm));
}

export const MISUSES: Record<string, () => unknown> = {
  construct: () => Reflect.construct(files().constructor, []) as unknown,
  narrow: () => files().narrow("net"),
  sealed() {
    const root = testRoot();
    root.seal();
    root.grant("fs", "net");
  },
  noTarget: () => authorize(files().within(defineScope("fs", yes)), "fs"),
  claimInTest: () => (testRoot(), claimRoot()),
  claimTwice: () => inNewRealm((core) => (core.claimRoot(), core.claimRoot())),
  testAfterTry: () => inNewRealm((core) => (core.tryClaimRoot(), core.testRoot())),
  claimInNewTest: () => inNewRealm((core) => (core.testRoot(), core.testRoot(), core.claimRoot())),
  claimAfterOthers: () =>
    inNewRealm((core) => core.claimRoot(), 'globalThis[Symbol.for("capward.root")] = undefined'),
  depth() {
    const scope = defineScope("*", yes);
    for (let cap = files(), i = 0; i <= 1000; i++) cap = cap.within(scope);
  },
  width() {
    const scope = defineScope("fs", yes);
    for (let cap = files(), i = 0; i <= 12; i++) cap = untyped(combine(cap, cap.within(scope)));
  },
  combine: () => combine(),
  noGrant: () => testRoot().grant(...([] as unknown as ["fs"])),
  noNarrow: () =>
    testRoot()
      .grant("fs")
      .narrow(...([] as unknown as ["fs"])),
  permission: () => files().narrow(wrong("a b")),
  builtIn: () => files().narrow(wrong("fs.raed")),
  target: () => authorize(files(), "fs", wrong(yes)),
  written: () => startUse(files()).authorize({ permission: "fs", written: wrong(1) }),
  access: () => startUse(files()).authorize(wrong(null)),
  admits: () => defineScope("fs", wrong({})),
  scopeName: () => defineScope("fs", yes, { name: wrong(1) }),
  within: () => files().within(wrong(null)),
  restriction: () => restrict(files(), wrong("mine")),
  restrictionName: () => restrict(files(), { name: wrong(1) }),
  hook: () => restrict(files(), { name: "mine", watch: wrong(1) }),
  options: () => limited(files(), wrong(1)),
  uses: () => limited(files(), { uses: -1 }),
  of: () => requireApproval(files(), { of: 0, need: 1 }),
  need: () => requireApproval(files(), { of: 2, need: 3 }),
  ms: () => expiring(files(), { ms: -1 }),
  clock: () => expiring(files(), { ms: 1, clock: wrong(1) }),
  time: () => expiring(files(), { ms: 1, clock: () => NaN }),
  capacity: () => logged(files(), { capacity: -1 }),
  sink: () => logged(files(), { sink: wrong(1) }),
  fn: () => lend(files(), wrong(1)),
  signal: () => revocable(files(), { signal: wrong(1) }),
  bareSignal: () => revocable(files(), wrong(new AbortController().signal)),
  keepOpen: () => revocable(files(), { keepOpen: wrong(1) }),
  longestText: () => files().narrow(wrong(` ${"a".repeat(298)}z`)),
  longerText: () => files().narrow(wrong(` ${"a".repeat(299)}z`)),
  controlCharacters: () => files().narrow(wrong("a\u001b\u2028\u2029\u202eb")),
};
