import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { machine, state } from "../../src/index.js";

const releases = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));
const order = (options = {}): any =>
  machine({ cart: state(), paid: state(z.any()), shipped: state() })
    .transition("pay", { from: "cart", to: "paid" })
    .transition("ship", { from: "paid", to: "shipped" })
    .build({ initial: "cart", name: "Order", version: 2, ...options });

describe.each(releases)("a snapshot that %s wrote", (release) => {
  const json = (name) => JSON.parse(readFileSync(join(import.meta.dirname, release, name), "utf8"));

  test.each([
    ["cart", "pay", "paid"],
    ["paid", "ship", "shipped"],
  ])("in the state %s is restored whole, and goes on", async (name, transition, next) => {
    const Order = order();
    const handle = await Order.restore(json(`${name}.json`));
    expect([handle.state, handle.data]).toEqual([name, json(`${name}.json`).data]);
    expect(Order.snapshot(handle)).toMatchObject(json(`${name}.json`));
    expect(handle.send(transition).state).toBe(next);
  });

  test("reaches a later machine's migrate whole", async () => {
    const Order = order({ version: 3, migrate: (old) => ({ state: "paid", data: old }) });
    expect((await Order.restore(json("paid.json"))).data).toMatchObject(json("paid.json"));
  });
});
