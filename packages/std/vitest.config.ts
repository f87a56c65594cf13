import { defineConfig } from "vitest/config";

const SLOW = "test/**/*.slow.test.ts";
const FILES = "test/fs/**/*.test.ts";

/** `npm test` runs the first two. */
const PROJECTS = [
  { name: "native", include: ["test/**/*.test.ts"], exclude: [SLOW] },
  // As under Jest, Node's own errors and buffers come from another realm here.
  { name: "vm", pool: "vmThreads", include: ["test/realm.test.ts"] },
  { name: "slow", include: [SLOW] },
  { name: "proc", include: [FILES], setupFiles: ["test/fs/without-openat2.ts"] },
  {
    name: "portable",
    include: [FILES],
    exclude: ["test/fs/race*.test.ts", "test/fs/proc*.test.ts"],
    setupFiles: ["test/fs/without-openat2.ts", "test/fs/without-proc.ts"],
  },
];

export default defineConfig({
  test: { projects: PROJECTS.map((project) => ({ test: { ...project, testTimeout: 60_000 } })) },
});
