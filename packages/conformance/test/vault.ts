import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { ConformanceError } from "../src/index.js";

export const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
export const scratch = mkdtempSync(join(tmpdir(), "conformance-"));
afterAll(() => rmSync(scratch, { recursive: true }));

let files = 0;
export function write(content) {
  const file = join(scratch, `${files++}.json`);
  const raw = typeof content === "string" || Buffer.isBuffer(content);
  writeFileSync(file, raw ? content : JSON.stringify(content));
  return file;
}

export async function failureOf(promise) {
  const error = await promise.then(
    () => new Error("it passed"),
    (thrown) => thrown,
  );
  if (error instanceof ConformanceError) return error;
  throw error;
}

export const variant = (tag, value: unknown = { "#tup": [] }) => ({ tag, value });
export const label = (command, outcome) => ({ command, outcome });
export const graphFile = (parts) => ({
  format: "capward-graph",
  version: 1,
  source: "vault.qnt",
  main: "vault",
  label: "last",
  initial: [[0, 0]],
  ...parts,
});

/** The graph of fixtures/vault.qnt. A state is its keys' bits and a lock bit; the cover is one path. */
export function vaultGraph(size = 3) {
  const keys = [...Array(size).keys()];
  const lock = 1 << size;
  const done = variant("Done");
  const refused = (reason) => variant("Refused", variant(reason));
  const labels = [JSON.stringify(label(variant("Unlock"), done))];
  const edges: number[][] = [];
  const states: object[] = [];
  for (let from = 0; from < 2 * lock; from++) {
    const add = (command, outcome, to = from) => {
      const text = JSON.stringify(label(command, outcome));
      if (!labels.includes(text)) labels.push(text);
      edges.push([from, to, labels.indexOf(text)]);
    };
    const held = keys.filter((key) => from & (1 << key));
    const set = { "#set": held.map((key) => ({ "#bigint": `${key}` })) };
    states.push({ "v::held": set, "v::locked": from >= lock });
    add(variant("Lock"), done, from | lock);
    add(variant("Unlock"), done, from & ~lock);
    for (const key of keys) {
      if (from >= lock) {
        add(variant("Put", key), refused("Locked"));
        add(variant("Take", key), refused("Locked"));
      } else {
        add(variant("Put", key), done, from | (1 << key));
        add(
          variant("Take", key),
          held.includes(key) ? done : refused("Absent"),
          from & ~(1 << key),
        );
      }
    }
  }
  const unused = states.map((): number[] => []);
  edges.forEach(([from], id) => unused[from].push(id));
  // Every edge can be undone, so an Euler tour exists.
  const tour: number[] = [];
  for (const stack = [-1]; stack.length > 0;) {
    const top = stack.at(-1)!;
    const next = unused[top < 0 ? 0 : edges[top][1]].pop();
    if (next === undefined) tour.push(stack.pop()!);
    else stack.push(next);
  }
  return graphFile({
    vars: ["v::held", "v::locked", "v::last"],
    label: "v::last",
    states,
    labels: labels.map((text) => JSON.parse(text)),
    edges,
    cover: [{ initial: 0, edges: tour.reverse().slice(1) }],
  });
}
