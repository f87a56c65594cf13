import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { bufferBackend, RegionSet, Rights } from "../../src/index.js";

test("a buffer and bytes may come from another realm", () => {
  const backend = bufferBackend(runInNewContext("new ArrayBuffer(4)"));
  new RegionSet(Rights, { size: 4, backend }).map(0, 4, Rights.all);
  backend.memory.write(0, runInNewContext("Uint8Array.of(7)"));
  expect([...backend.memory.read(0, 1)]).toEqual([7]);
  expect(() => backend.memory.write(0, [7] as any)).toThrow(/a Uint8Array/);
  expect(() => bufferBackend(new SharedArrayBuffer(4) as any)).toThrow(/an ArrayBuffer/);
});

test("an asynchronous back end is refused whichever realm it is from", () => {
  const backend = { ...bufferBackend(new ArrayBuffer(4)), map: runInNewContext("async () => {}") };
  expect(() => new RegionSet(Rights, { size: 4, backend }).map(0, 4, Rights.READ)).toThrow(
    expect.objectContaining({ cause: expect.objectContaining({ code: "ERR_CAP_ARGUMENT" }) }),
  );
});
