export { startWorker } from "./start.js";
export { takeCaps } from "./take.js";
