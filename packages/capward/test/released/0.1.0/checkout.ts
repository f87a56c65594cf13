// A checkout that is driven by events, which may arrive in any order.
import { CapError, machine, state, type HandleOf } from "capward";

const Checkout = machine({
  shopping: state<string[]>(),
  paying: state<string[]>(),
  paid: state<{ receipt: string }>(),
  cancelled: state(),
})
  .transition("add", {
    from: "shopping",
    to: "shopping",
    run: (items, item: string) => [...items, item],
  })
  .transition("checkOut", { from: "shopping", to: "paying", run: (items) => items })
  .transition("pay", {
    from: "paying",
    to: ["paid", "shopping"],
    run: async (items, card: string) =>
      card === "valid"
        ? { state: "paid", data: { receipt: items.join(" and ") } }
        : { state: "shopping", data: items },
  })
  .transition("cancel", { from: ["shopping", "paying"], to: "cancelled" })
  .build({
    name: "Checkout",
    initial: "shopping",
    onTransition: ({ transition, from, to }) => console.log(`${transition}: ${from} -> ${to}`),
  });

const events: [string, ...string[]][] = [
  ["add", "tea"],
  ["pay", "valid"],
  ["checkOut"],
  ["pay", "expired"],
  ["add", "milk"],
  ["checkOut"],
  ["pay", "valid"],
  ["cancel"],
];

let order: HandleOf<typeof Checkout> = Checkout.create([]);
for (const [name, ...args] of events) {
  try {
    order = await order.send(name, ...args);
  } catch (error) {
    if (!(error instanceof CapError)) throw error;
    console.log(error.message);
  }
}
if (order.state === "paid") console.log(`Receipt: ${order.data.receipt}`);
