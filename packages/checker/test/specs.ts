import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { explore, loadSpec, type ExploreOptions } from "../src/index.js";

export const directory = mkdtempSync(join(tmpdir(), "capward-explore-"));
afterAll(() => rmSync(directory, { recursive: true }));

let count = 0;
export function write(text: string, name = `spec${count++}.qnt`) {
  writeFileSync(join(directory, name), text);
  return name;
}

export const run = (body: string, options?: ExploreOptions) =>
  explore(loadSpec(write(`module m {\n${body}\n}`), directory), options);

export function graphOf(body: string, options?: ExploreOptions) {
  const result = run(body, options);
  if (result.verdict !== "holds") throw new Error(JSON.stringify(result));
  return result.graph();
}

/** 2^4 sets, each with 4 attempts to add and 4 to drop. */
export const BAG = `
  type Attempt = Start | Add({ item: int, fresh: bool }) | Drop((int, bool))
  var bag: Set[int]
  var seen: int -> List[bool]
  var last: Attempt
  action move(items, attempt) = all { bag' = items, seen' = items.mapBy(i => [i > 2]), last' = attempt }
  action init = move(Set(), Start)
  action step = {
    nondet i = 1.to(4).oneOf()
    any {
      move(bag.union(Set(i)), Add({ item: i, fresh: not(bag.contains(i)) })),
      move(bag.exclude(Set(i)), Drop((i, bag.contains(i)))),
    }
  }`;
