export { testRoot } from "@capward/core/testing";
