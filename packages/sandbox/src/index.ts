export * as sandbox from "./sandbox.js";
