// What restrictions offer to `threads`, which needs no thread to check.
import { authorize, restrict } from "@capward/core";
import { takeApart } from "@capward/core/unchecked";
import { expiring, limited, logged, requireApproval, revocable } from "@capward/runtime";
import { expect, test, vi } from "vitest";
import { files } from "./caps.js";

const portableOf = ({ cap }): any => takeApart(cap)[0].controls[0].portable;
const approval = () => requireApproval(files(), { of: 1, need: 1 });

test.each<any>([
  ["switch", () => revocable(files())],
  ["deadline", () => expiring(files(), { ms: 1 })],
  ["budget", () => limited(files(), { uses: 1 })],
  ["approval", approval],
  ["log", () => logged(files())],
])("a restriction offers its %s", (kind, make) => {
  expect(portableOf(make()).kind).toBe(kind);
});

test("an approval tells of a change", () => {
  const [made, told] = [approval(), vi.fn()];
  portableOf(made).onChange.add(told);
  made.approvers[0].approve();
  expect(told).toHaveBeenCalledOnce();
});

test("a use is set aside during its call, and the last cannot be taken twice", () => {
  const budget = limited(files(), { uses: 1 });
  const { counter } = portableOf(budget);
  let during;
  const announce = () => void (during = counter.held);
  authorize(restrict(budget.cap, { name: "mine", announce }).cap, "fs");
  expect([during, counter.held, counter.take()]).toEqual([1, 0, false]);
});

test("a log asks its workers before it is read or written, but not from inside its sink", () => {
  let asked = 0;
  const log = logged(files(), { sink: () => void log.entries() });
  const inlet = portableOf(log);
  inlet.sources.add(() => asked++);
  const steps = [log.entries, log.dropped, () => authorize(log.cap, "fs"), () => inlet.lose(5)];
  expect(steps.map((step) => (step(), asked))).toEqual([1, 2, 3, 3]);
  expect(log.dropped()).toBe(5);
});
