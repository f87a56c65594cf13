import type { Report } from "./report.js";

export type BrokenLibraries = readonly { readonly name: string; readonly reason: string }[];

export function checkAudit(broken: BrokenLibraries): Report["audit"] {
  if (broken.length === 0)
    return { status: "works", broken: [], notes: ["Its parsers load."], fix: null };
  return {
    status: "unavailable",
    broken: broken.map(({ name }) => name),
    notes: broken.map(({ name, reason }) => `${name} could not be loaded: ${reason}`),
    fix: "Remove node_modules and run npm install --include=optional on this machine: native code comes in an optional package for each system. Let Node load addons and WebAssembly.",
  };
}
