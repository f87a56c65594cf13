import type { Driver } from "@capward/conformance";
import {
  bufferBackend,
  RegionBackendError,
  RegionOverlapError,
  RegionSet,
  Rights,
  type BufferBackend,
  type Region,
} from "@capward/rights";
import { outcomeOf } from "../../core/drivers/shared/outcome.js";

interface System {
  regions: RegionSet<"Rights", "READ" | "WRITE" | "EXECUTE">;
  memory: BufferBackend["memory"];
  addresses: number[];
  /** Where the spec's address 0 lies. */
  base: number;
  /** Calls that the back end will still accept. */
  budget: number;
}

interface Change {
  start: number;
  end: number;
  rights: string;
  budget: number;
}

function attempt(system: System, budget: number, action: () => unknown): string {
  system.budget = budget;
  try {
    return outcomeOf(action);
  } catch (error) {
    if (error instanceof RegionOverlapError) return "Overlap";
    if (error instanceof RegionBackendError) return "BackendFailed";
    throw error;
  }
}

const changing =
  (action: (regions: System["regions"], start: number, size: number, rights: Rights) => unknown) =>
  (system: System, { start, end, rights, budget }: Change): string =>
    attempt(system, budget, () =>
      action(system.regions, system.base + start, end - start, Rights.parse(rights || "empty")),
    );

const plain = ({ start, end, rights }: Region<Rights>, base: number): object => ({
  start: start - base,
  end: end - base,
  rights: rights.toString(),
});

/** What the real bytes let through. */
function probe({ memory }: System, address: number): string {
  const read = outcomeOf(() => memory.read(address, 1), "READ");
  const write = outcomeOf(() => memory.write(address, Uint8Array.of(1)), "WRITE");
  return [read, write].filter((seen) => seen === "READ" || seen === "WRITE").join(" | ");
}

export default {
  start(initial, pick) {
    const addresses = [...(initial["backing"] as Map<number, string>).keys()];
    const base = pick([0, 2 ** 32 - 2, 2 ** 53 - 16]);
    const real = bufferBackend(new ArrayBuffer(addresses.length));
    const call =
      (operation: "map" | "unmap" | "protect") =>
      ({ start, end, rights }: Region<Rights>): void => {
        if (system.budget-- <= 0) throw new Error("out of budget");
        real[operation]({ start: start - base, end: end - base, rights });
      };
    const backend = { map: call("map"), unmap: call("unmap"), protect: call("protect") };
    const regions = new RegionSet(Rights, { start: base, size: addresses.length, backend });
    const system: System = { regions, memory: real.memory, addresses, base, budget: 0 };
    return system;
  },
  actions: {
    MapNew: changing((regions, ...range) => regions.map(...range)),
    Replace: changing((regions, ...range) => regions.map(...range, { replace: true })),
    Unmap: changing((regions, start, size) => regions.unmap(start, size)),
    Protect: changing((regions, ...range) => regions.protect(...range)),
    Clear: (system, budget: number) => attempt(system, budget, () => system.regions.clear()),
    Find({ regions, base }, address: number) {
      const found = regions.find(base + address);
      return found ? { tag: "Found", value: plain(found, base) } : "Nothing";
    },
    FindFree({ regions, base }, request: { size: number; lowest: number; align: number }) {
      const { size, lowest, align } = request;
      let at: number | undefined;
      const outcome = outcomeOf(
        () => (at = regions.findFree(size, { from: base + lowest, align })),
        "Nothing",
      );
      return at === undefined ? outcome : { tag: "FreeAt", value: at - base };
    },
  },
  observe: (system) => ({
    mapped: new Set([...system.regions].map((region) => plain(region, system.base))),
    backing: new Map(system.addresses.map((address) => [address, probe(system, address)])),
  }),
  outcomes: ["Done", "BadArgument", "Overlap", "BackendFailed", "Found", "FreeAt", "Nothing"],
} satisfies Driver<System>;
