import { describe, expect, it } from "vitest";
import { branded, defineCertifier, defineProof, typeEquality } from "../../src/proofs/index.js";
import { expectRefusal } from "./refused.js";

const owners = {
  proof(test) {
    const { issue, verifier } = defineProof("x");
    test(issue(), verifier.verify, defineProof("x").issue());
  },
  certified(test) {
    const { certify, unwrap } = defineCertifier("x", () => true);
    test(certify(1), unwrap, defineCertifier("x", () => true).certify(1));
  },
  index: (test) => branded([1], (a) => branded([1], (b) => test(a.index(0), a.get, b.index(0)))),
  equality: (test) => test(typeEquality(), typeEquality().andThen, defineProof("x").issue()),
};

describe.each(Object.entries(owners))("a %s token", (_, withToken) => {
  it("cannot be imitated", () =>
    withToken((genuine, present, foreign) => {
      for (const fake of [
        foreign,
        { ...genuine },
        new Proxy(genuine, {}),
        Object.create(genuine),
        null,
        0,
      ]) {
        expectRefusal(() => present(fake), "FORGED");
        expectRefusal(() => present.call(fake, fake), "FORGED");
      }
      expectRefusal(() => new genuine.constructor({}, {}, 0, {}), "FORGED");
      expectRefusal(() => new (class extends genuine.constructor {})(), "FORGED");
      expect(() => present(genuine)).not.toThrow();
    }));

  it("cannot be altered", () =>
    withToken((genuine) => {
      for (const part of [genuine, genuine.constructor, Object.getPrototypeOf(genuine)])
        expect(Object.isFrozen(part)).toBe(true);
    }));
});
