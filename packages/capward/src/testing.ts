export { followFakeTimers, testRoot } from "@capward/core/testing";
