export { testRoot } from "./capability/root.js";
