export { testRoot } from "./capability/root.js";
export { followFakeTimers } from "./test-clock.js";
