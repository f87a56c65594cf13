import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    projects: [
      { test: { name: "native", testTimeout: 60_000 } },
      // As under Jest, Node's own errors and buffers come from another realm here.
      { test: { name: "vm", pool: "vmThreads", include: ["test/realm.test.ts"] } },
      {
        test: {
          name: "proc",
          testTimeout: 60_000,
          include: ["test/fs/**/*.test.ts"],
          setupFiles: ["test/fs/without-openat2.ts"],
        },
      },
      {
        test: {
          name: "portable",
          testTimeout: 60_000,
          include: ["test/fs/**/*.test.ts"],
          exclude: ["test/fs/race.test.ts", "test/fs/proc.test.ts"],
          setupFiles: ["test/fs/without-openat2.ts", "test/fs/without-proc.ts"],
        },
      },
    ],
  },
});
