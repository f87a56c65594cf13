import { expect, it } from "vitest";
import { defineProof } from "../../src/proofs/index.js";
import { expectRefusal } from "./refused.js";

const { issueOnce, issueDuring, verifier } = defineProof("docker");

it("spends a single-use proof on verify alone", () => {
  const proof = issueOnce();
  expect(verifier.accepts(proof)).toBe(true);
  expect(verifier.accepts({ ...proof })).toBe(false);
  verifier.verify(proof);
  expectRefusal(() => verifier.verify(proof), "CONSUMED", '"docker"');
});

it("ends a proof as soon as a sync callback returns", () => {
  const kept = issueDuring((proof) => proof);
  expectRefusal(() => verifier.verify(kept), "REVOKED");
});

it("waits for any thenable, and passes its value on", async () => {
  const [kept, wasValid] = await issueDuring((proof) => ({
    // oxlint-disable-next-line unicorn/no-thenable -- the thenable is the point
    then: (resolve) => setImmediate(() => resolve([proof, verifier.accepts(proof)])),
  }));
  expect([wasValid, verifier.accepts(kept)]).toEqual([true, false]);
});

it("says which kind came", () => {
  expectRefusal(
    () => verifier.verify(defineProof(Symbol("git")).issue()),
    "FORGED",
    'got a proof of "git"',
  );
  expectRefusal(() => verifier.verify(defineProof("docker").issue()), "FORGED", "different issuer");
});

it("refuses bad arguments", () => {
  for (const name of ["", 1, undefined]) expectRefusal(() => defineProof(name), "ARGUMENT", "name");
  expectRefusal(() => issueDuring(1), "ARGUMENT", "callback");
});
