import fc from "fast-check";
import { expect, test } from "vitest";
import { bufferBackend, defineFlags, RegionSet, Rights } from "../../src/index.js";
import { codeOf } from "../code.js";

// The spec's instances fit in one node of the tree. This one has three levels.
test("a large set agrees with what its back end was told", () => {
  const size = 80_000;
  const told = new Uint8Array(size);
  const mark = (r: any) => void told.fill(Number(r.rights.bits), r.start, r.end);
  const backend = {
    map: mark,
    protect: mark,
    unmap: (r: any) => void told.fill(0, r.start, r.end),
  };
  const regions = new RegionSet(Rights, { size, backend });
  for (let i = 0; i < 20_000; i++) regions.map(((i * 6183) % 20_000) * 4, 3, Rights.READ);
  const steps = fc.tuple(fc.nat(2), fc.nat(size - 1), fc.integer({ min: 1, max: 40 }), fc.nat(5));
  for (const [kind, start, length, shift] of fc.sample(steps, { seed: 1, numRuns: 1500 })) {
    const span = Math.min(start % 97 ? length : 900, size - start);
    if (kind === 0) regions.unmap(start, span);
    else if (kind === 1) regions.protect(start, span, Rights.WRITE);
    else regions.map(start, span, Rights.EXECUTE, { replace: true });
    const [from, align] = [(start * 31) % size, 2 ** shift];
    let lowest = Math.ceil(from / align) * align;
    while (told.subarray(lowest, lowest + length).some(Boolean)) lowest += align;
    expect(regions.findFree(length, { from, align })).toBe(
      lowest + length <= size ? lowest : undefined,
    );
  }
  expect(told.findIndex((bits, at) => bits !== Number(regions.find(at)?.rights.bits ?? 0))).toBe(
    -1,
  );
  expect([...regions].length).toBe(regions.count);
  regions.clear();
  expect([regions.count, told.some(Boolean), regions.findFree(size)]).toEqual([0, false, 0]);
});

test("reaches 2^53 - 1 and no further", () => {
  const regions = new RegionSet(Rights);
  regions.map(1, Number.MAX_SAFE_INTEGER - 2, Rights.READ);
  expect(regions.findFree(1, { from: 1 })).toBe(Number.MAX_SAFE_INTEGER - 1);
  expect(regions.findFree(2)).toBeUndefined();
  expect(codeOf(() => regions.unmap(1, Number.MAX_SAFE_INTEGER))).toBe("ERR_CAP_ARGUMENT");
});

test.each<(regions: any) => unknown>([
  (r) => r.map(-1, 1, Rights.READ),
  (r) => r.map(0, NaN, Rights.READ),
  (r) => r.map(0, 8, defineFlags("X", { A: 1 }).A, { replace: true }),
  (r) => r.map(0, 8, Rights.READ, { replace: "no" }),
  (r) => r.protect(0, 8),
  (r) => r.find("0"),
  (r) => r.findFree(1, { align: 3 }),
  (r) => r.findFree(1, null),
  () => new RegionSet(undefined as never),
  () => new RegionSet(Rights, { backend: {} as never }),
])("refuses %s and changes nothing", (action) => {
  const regions = new RegionSet(Rights);
  const only = regions.map(0, 8, Rights.READ);
  expect(codeOf(() => action(regions))).toBe("ERR_CAP_ARGUMENT");
  expect([...regions]).toEqual([only]);
});

test("a back end that is asynchronous, or changes the set, has failed", () => {
  for (const map of [() => Promise.resolve(), (set: any) => set.clear()]) {
    const backend = { map: (): unknown => map(regions), unmap() {}, protect() {} };
    const regions: any = new RegionSet(Rights, { backend });
    expect(codeOf(() => regions.map(0, 1, Rights.READ))).toBe("ERR_REGION_BACKEND");
    expect(regions.count).toBe(0);
  }
});

test("a guarded buffer refuses whole writes, copies reads and zeroes what is unmapped", () => {
  const buffer = new ArrayBuffer(6);
  const backend = bufferBackend(buffer);
  const { read, write } = backend.memory;
  const regions = new RegionSet(Rights, { backend });
  regions.map(0, 4, Rights.all);
  write(0, Uint8Array.of(1, 2, 3, 4));
  regions.protect(3, 1, Rights.READ);
  expect(codeOf(() => write(2, Uint8Array.of(9, 9)))).toBe("ERR_CAP_PERMISSION");
  expect(codeOf(() => read(3, 2))).toBe("ERR_CAP_SCOPE");
  expect(codeOf(() => regions.map(4, 3, Rights.READ))).toBe("ERR_REGION_BACKEND");
  read(0, 4).fill(9);
  regions.unmap(1, 1);
  expect([...new Uint8Array(buffer)]).toEqual([1, 0, 3, 4, 0, 0]);
  structuredClone(buffer, { transfer: [buffer] });
  expect(() => read(0, 1)).toThrow(/detached/);
});
