import { allows, authorize, defineScope, guard, type RegionBackend, RegionSet, restrict, type Restriction, Rights } from "capward";
import { testRoot } from "capward/testing";

declare module "@capward/core" {
  interface Permissions {
    db: true;
    "db.read": true;
  }
}

let open = true;
const hours: Restriction = {
  name: "opening hours",
  check: () => (open ? undefined : { code: "ERR_CAP_UNAPPROVED", reason: "closed" }),
  record: ({ permission, target, code }) => console.log(permission, target, code),
};
const tables = defineScope("db", (table) => table.startsWith("shop_"));
const { cap } = restrict(testRoot().grant("db").within(tables), hours);
authorize(cap, "db.read", "shop_orders");
console.log(allows(cap, "db.read", "users"));
open = false;
console.log(allows(cap, "db.read", "shop_orders"));

const backend: RegionBackend<Rights> = {
  map: ({ start, end }) => console.log("map", start, end),
  unmap: ({ start, end }) => console.log("unmap", start, end),
  protect: ({ rights }) => console.log("protect", String(rights)),
};
const regions = new RegionSet(Rights, { size: 64, backend });
regions.map(0, 32, Rights.all);
regions.protect(8, 8, Rights.READ);
console.log(regions.count, regions.findFree(8, { align: 16 }), guard("draft", Rights.READ).guarded.access(Rights.WRITE));
