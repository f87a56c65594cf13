import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadSpec } from "../../src/index.js";
import { directory, write } from "../specs.js";
import { compareEdges } from "./edges.js";

test(
  "the step of the laws admits each sampled edge and no other",
  { timeout: 240_000 },
  async () => {
    for (const name of ["capabilities.qnt", "laws.qnt"])
      write(readFileSync(new URL(`../../../../specs/laws/${name}`, import.meta.url), "utf8"), name);
    const file = write(`module small {
    import laws(CAPS = 0.to(2), PARTS = 0.to(1), USES = Set(0), SIZES = Set(1), REQUESTS = Set(("read", "a"))).* from "./laws"
  }`);
    const { edges, nonEdges, wrong } = await compareEdges(loadSpec(file, directory), "small", {
      states: 8,
      edges: 3,
      nonEdges: 2,
    });
    expect(wrong).toEqual([]);
    expect(Math.min(edges, nonEdges)).toBeGreaterThan(15);
  },
);
