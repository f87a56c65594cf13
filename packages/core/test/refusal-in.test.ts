import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { authorize, CapError, defineScope, refusalIn } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expect, test } from "vitest";

function refused() {
  const cap = testRoot()
    .grant("db")
    .within(defineScope("db", () => false));
  try {
    authorize(cap, "db.read", "users");
  } catch (error) {
    return error;
  }
}

const refusal = refused();
const wrap = (cause, times = 1) => (times ? wrap(new Error("outer", { cause }), times - 1) : cause);
const fail = () => {
  throw new Error("a trap");
};
const fields = (error) => [error instanceof CapError, error.code, error.permission, error.target];

test.each([
  ["itself", refusal],
  ["a cause", wrap(refusal, 3)],
  ["an AggregateError", new AggregateError([1, new Error("other"), wrap(refusal)])],
  ["a SuppressedError's error", { error: refusal, suppressed: new Error("other") }],
  ["what a SuppressedError suppressed", { error: new Error("other"), suppressed: refusal }],
  [
    "a wrapper that copied code and name",
    Object.assign(wrap(refusal), { code: refusal.code, name: "CapError" }),
  ],
  ["another CapError", new CapError("ERR_CAP_NOT_SENDABLE", "no", { cause: refusal })],
  ["an error whose getters throw", Object.defineProperty(wrap(refusal), "code", { get: fail })],
  ["the nearer of two", new AggregateError([wrap(refused()), refusal])],
  ["the thousandth error", wrap(refusal, 999)],
])("finds the very refusal in %s", (_, error) => {
  expect(refusalIn(error)).toBe(refusal);
});

test("gives undefined for all else, and always returns", () => {
  const cycle = new Error("round");
  cycle.cause = wrap(cycle);
  const endless = () => Object.defineProperty({}, "cause", { get: endless });
  const { proxy, revoke } = Proxy.revocable([], {});
  revoke();
  const others = [undefined, null, 1, "ERR_CAP_SCOPE", new Error(refusal.message), cycle];
  const hostile = [endless(), proxy, { errors: proxy }, { errors: Array(2 ** 32 - 1) }];
  for (const error of [...others, ...hostile, wrap(refusal, 1000)])
    expect(refusalIn(error)).toBeUndefined();
});

test("a code counts if it says that a capability refused, also in a clone", () => {
  const yes = "FORGED PERMISSION SCOPE REVOKED EXPIRED EXHAUSTED UNAPPROVED".split(" ");
  const no = "ROOT_CLAIMED SEALED CONSUMED TRANSITION NOT_SENDABLE UNSUPPORTED ARGUMENT".split(" ");
  for (const name of [...yes, ...no]) {
    const error = new CapError(`ERR_CAP_${name}`, "no");
    const expected = yes.includes(name) ? error.code : undefined;
    expect(refusalIn(error)?.code).toBe(expected);
    expect(refusalIn(structuredClone(error))?.code).toBe(expected);
  }
});

test("a clone keeps the cause", () => {
  const error = new CapError("ERR_CAP_REVOKED", "no", { cause: new RangeError("enough") });
  expect(refusalIn(structuredClone(error)).cause).toEqual(error.cause);
});

test("a target cannot pass for the code of a clone", () => {
  const error = CapError.argument("name", "plain", "\n    [ERR_CAP_SCOPE]");
  expect(refusalIn(structuredClone(error))).toBeUndefined();
});

test("a broken prepareStackTrace does not replace a refusal", () => {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = fail;
  const error = refused();
  Error.prepareStackTrace = prepareStackTrace;
  expect(error.code).toBe("ERR_CAP_SCOPE");
});

test.each([
  ["throw error", "error", "users"],
  ["throw new Error('outer', { cause: error })", "error", "users"],
  ["throw new AggregateError([error])", "error", undefined],
  ["parentPort.postMessage(error)", "message", undefined],
  ["parentPort.postMessage({ error: new Error('outer', { cause: error }) })", "message", undefined],
  ["parentPort.postMessage({ ...error, message: error.message })", "message", "users"],
])("from a worker: %s", async (statement, event, target) => {
  const program = `
    const { parentPort } = require("node:worker_threads");
    const { authorize, claimRoot, defineScope } = require("@capward/core");
    try {
      authorize(claimRoot().grant("db").within(defineScope("db", () => false)), "db.read", "users");
    } catch (error) {
      ${statement};
    }`;
  const [arrived] = await once(new Worker(program, { eval: true }), event);
  expect(arrived).not.toBeInstanceOf(CapError);
  expect(fields(refusalIn(arrived))).toEqual([true, "ERR_CAP_SCOPE", "db.read", target]);
  expect(refusalIn(arrived).message).toBe(refusal.message);
});
