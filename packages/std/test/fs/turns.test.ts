import nodeFs from "node:fs";
import { testRoot } from "@capward/core/testing";
import { revocable } from "@capward/runtime";
import { expect, onTestFinished, test } from "vitest";
import { passTurn, takeTurn } from "../../src/fs/call/turns.js";
import { dir, fs } from "../../src/index.js";
import { tree } from "./tree.js";

const files = testRoot().grant("fs");
const many = (run) => Promise.all(Array.from({ length: 100 }, (_, i) => run(i)));

/** Takes every free turn, and gives their number and the way to give them back. */
function occupy() {
  let count = 0;
  while (takeTurn()) count++;
  const taken = count;
  const leave = () => {
    for (; count > 0; count--) passTurn();
  };
  onTestFinished(leave);
  return { taken, leave };
}

test("a revocation ends a call that waits, and the others go on", async () => {
  const T = tree();
  const cap = files.within(dir(T));
  const revoker = revocable(cap);
  const { taken, leave } = occupy();
  const [ended, spared] = [fs.mkdir(revoker.cap, `${T}/a`), fs.mkdir(cap, `${T}/b`)];
  revoker.revoke();
  await expect(ended).rejects.toMatchObject({ code: "ERR_CAP_REVOKED" });
  expect(nodeFs.readdirSync(T)).toEqual([]);
  leave();
  await spared;
  expect(nodeFs.readdirSync(T)).toEqual(["b"]);
  expect(occupy().taken).toBe(taken);
});

test("sync and unscoped calls need no turn", async () => {
  const T = tree({ a: "x" });
  occupy();
  expect(fs.statSync(files.within(dir(T)), `${T}/a`).size).toBe(1);
  expect((await fs.stat(files, `${T}/a`)).size).toBe(1);
});

test("filters and chunks may wait for other calls", async () => {
  const T = tree({ "d/a": "x" });
  const cap = files.within(dir(T));
  const filter = (src) => fs.exists(cap, src);
  await many((i) => fs.cp(cap, `${T}/d`, `${T}/copy${i}`, { recursive: true, filter }));
  async function* chunks(i) {
    yield await fs.readFile(cap, `${T}/copy${i}/a`);
  }
  await many((i) => fs.writeFile(cap, `${T}/out${i}`, chunks(i)));
  expect((await many((i) => fs.readFile(cap, `${T}/out${i}`, "utf8"))).join("")).toHaveLength(100);
});

test("what stays open keeps no turn", async () => {
  const T = tree({ a: "x" });
  const cap = files.within(dir(T));
  const open = await many((i) => (i % 2 ? fs.open(cap, `${T}/a`) : fs.opendir(cap, T)));
  expect(await fs.exists(cap, `${T}/a`)).toBe(true);
  await Promise.all(open.map((each) => each.close()));
});
