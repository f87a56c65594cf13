import { expect, test, vi } from "vitest";
import { decodeTrace, findDivergence, readTrace, replayTrace } from "../../src/index.js";
import { vaultDriver } from "../fixtures/vault-driver.js";
import { failureOf, fixture, label, variant } from "../vault.js";

const quiet = { saveTo: false } as const;
const vault = readTrace(fixture("vault.itf.json"));
const bank = readTrace(fixture("bank.itf.json"));
const bankDriver = (fee) => ({
  start: ({ balances, log }) => ({ balances, log }),
  actions: {
    deposit({ balances, log }, { who, amount }) {
      balances.set(who, BigInt(balances.get(who)) + BigInt(amount - fee));
      log.push([who, amount]);
    },
    forget: (system) => (system.log = []),
  },
  observe: (system) => system,
});

test("replays a Quint trace of an instance", async () => {
  expect(await replayTrace(vaultDriver(), vault)).toEqual({ steps: 20 });
});

test("replays an --mbt trace through observe, and fails without it", async () => {
  expect(await replayTrace(bankDriver(0), bank)).toEqual({ steps: 8 });
  expect((await findDivergence(bankDriver(1), bank))?.action).toBe("deposit");
  const blind = { ...bankDriver(0), observe: undefined };
  await expect(replayTrace(blind, bank, quiet)).rejects.toThrow("nothing was compared");
});

test("finds where a correct implementation leaves a counterexample", async () => {
  const states = [variant("Unlock"), variant("Lock"), variant("Put", 1)].map((command) => ({
    last: label(command, variant("Done", { tag: "UNIT" })),
  }));
  const trace = decodeTrace({ vars: ["last"], states });
  const driver = { ...vaultDriver(), start: () => ({ held: new Set() }), observe: undefined };
  expect(await findDivergence(driver, trace)).toMatchObject({
    summary: expect.stringContaining("diverged at step 2 (Put)"),
    expected: "Done",
    actual: { tag: "Refused", value: "Locked" },
  });
  expect(await findDivergence(vaultDriver(), vault)).toBeUndefined();
  await expect(findDivergence({ ...driver, actions: {} }, trace)).rejects.toThrow(
    'unknown action "Lock"',
  );
});

test("a driver that throws fails at that step, and is stopped", async () => {
  const [cause, stop] = [new Error("boom\u001b[2J"), vi.fn()];
  const driver = { ...vaultDriver(), stop };
  for (const name in driver.actions) driver.actions[name] = () => Promise.reject(cause);
  const error = await failureOf(replayTrace(driver, vault, quiet));
  expect(error).toMatchObject({ cause, divergence: { step: 1 } });
  expect(error.message).toContain("threw Error: boom\\u001b[2J");
  expect(stop).toHaveBeenCalledOnce();
});

test("an unknown or ambiguous variable fails, and so does a stop that throws", async () => {
  const trace = decodeTrace({ vars: ["a::n", "b::n"], states: [{ "a::n": 1, "b::n": 2 }] });
  const seeing = (seen) => ({ start() {}, actions: {}, observe: () => seen });
  expect(await replayTrace(seeing({ "b::n": 2 }), trace)).toEqual({ steps: 0 });
  await expect(replayTrace(seeing({ n: 2 }), trace, quiet)).rejects.toThrow('observe returned "n"');
  const leaky = { ...vaultDriver(), stop: () => Promise.reject(new Error("leak")) };
  await expect(replayTrace(leaky, vault, quiet)).rejects.toThrow("stop threw Error: leak");
});

test("large sets are reported by their difference", async () => {
  const numbers = [...Array(200).keys()];
  const trace = decodeTrace({ vars: ["s"], states: [{ s: { "#set": numbers } }] });
  const observe = () => ({ s: new Set(numbers.with(150, 999)) });
  const { message } = await failureOf(
    replayTrace({ start() {}, actions: {}, observe }, trace, quiet),
  );
  expect(message).toMatch(/s: missing 150\n.*s: unexpected 999/);
});
