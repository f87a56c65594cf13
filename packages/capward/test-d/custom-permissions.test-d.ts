import { expectType } from "tsd";
import { authorize, defineScope, type Cap } from "capward";
import { testRoot } from "capward/testing";

declare module "capward" {
  interface Permissions {
    queue: true;
    "queue.push": true;
  }
}

const queue = testRoot().grant("queue");
expectType<Cap<"queue.push">>(queue.within(defineScope("queue", () => true)).narrow("queue.push"));
authorize(queue, "queue.push");
// @ts-expect-error not declared
authorize(queue, "queue.pop");
// @ts-expect-error another family
authorize(queue, "fs.read");
