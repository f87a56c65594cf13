import * as namespace from "node:path";
import { testRoot } from "@capward/core/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { defineProof, machine, state } from "../../src/index.js";

const box = (options = {}): any =>
  machine({ full: state(z.any()) }).build({ initial: "full", ...options });
const Box = box();
const roundTrip = async (data) => (await Box.restore(Box.snapshot(Box.create(data)))).data;

function objectsIn(value): object[] {
  if (typeof value !== "object" || value === null) return [];
  const inner = value instanceof Map || value instanceof Set ? [...value] : Object.values(value);
  return [value, ...inner.flatMap(objectsIn)];
}

test("a handle, its snapshot and two restores are equal, and share no object", async () => {
  const anything = fc.anything({
    withMap: true,
    withSet: true,
    withDate: true,
    withTypedArray: true,
    withNullPrototype: true,
    withSparseArray: true,
    withBigInt: true,
  });
  const property = fc.asyncProperty(anything, async (data) => {
    const saved = Box.snapshot(Box.create(data));
    const copies = [saved, await Box.restore(saved), await Box.restore(saved)].map((it) => it.data);
    for (const copy of copies) expect(copy).toStrictEqual(data);
    const objects = [data, ...copies].flatMap((value) => [...new Set(objectsIn(value))]);
    expect(new Set(objects).size).toBe(objects.length);
  });
  await fc.assert(property, { seed: 1 });
});

test("bytes are copied", async () => {
  const data = [Buffer.from("a"), Uint8Array.of(1).buffer] as const;
  const copy = await roundTrip(data);
  data[0].fill(0);
  new Uint8Array(data[1]).fill(0);
  expect([copy[0].toString(), new Uint8Array(copy[1])[0]]).toEqual(["a", 1]);
});

test("what cannot be copied is shared, and what is beside it is copied", async () => {
  const revoked = Proxy.revocable({}, {});
  revoked.revoke();
  const kept = [
    () => 1,
    new URL("file:///a"),
    new (class extends Map {})(),
    new (class extends Uint8Array {})(1),
    testRoot().grant("fs"),
    Box.create(),
    defineProof("p").verifier,
    Object.freeze({ name: "constant" }),
    new Int32Array(new SharedArrayBuffer(4)),
    new Proxy(new Map(), {}),
    revoked.proxy,
    namespace,
  ];
  const copy = await roundTrip(kept);
  expect(copy === kept).toBe(false);
  expect(kept.map((value, i) => copy[i] === value)).toEqual(kept.map(() => true));
});

test("cycles, long chains, getters, frozen objects and a key named __proto__ survive", async () => {
  const data = JSON.parse('{ "__proto__": { "admin": true } }');
  Object.defineProperty(data, "lazy", { get: () => expect.unreachable() });
  data.self = data;
  data.frozen = Object.freeze({ list: [] });
  for (let i = 0; i < 20_000; i++) data.chain = { next: data.chain };
  const copy = await roundTrip(data);
  expect([copy === data, copy.self === copy, copy.admin]).toEqual([false, true, undefined]);
  expect([Object.isFrozen(copy.frozen), copy.frozen.list === data.frozen.list]).toEqual([
    true,
    false,
  ]);
  expect(Object.getOwnPropertyNames(copy)).toEqual(Object.getOwnPropertyNames(data));
});

test("migrate changes no snapshot, and its defaults are not shared", async () => {
  const tags = [];
  const Next = box({
    version: 2,
    migrate: ({ data }) => ({ state: "full", data: { count: ++data.count, tags } }),
  });
  const saved = Box.snapshot(Box.create({ count: 0 }));
  (await Next.restore(saved)).data.tags.push("first");
  expect((await Next.restore(saved)).data).toEqual({ count: 1, tags: [] });
});
