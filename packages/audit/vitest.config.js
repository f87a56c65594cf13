import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const pool = fileURLToPath(new URL("test/scan/in-process-pool.ts", import.meta.url));

export default defineConfig({
  // Starting the analyser's process costs far more than analysing a test's few files. Tests of
  // that process use the build, which this leaves alone.
  resolve: { alias: [{ find: /^\.\/pool\.js$/, replacement: pool }] },
  test: {
    // The sources are loaded once for each worker, so a test must put back what it patches.
    isolate: false,
    // Commands run in the test's own process, and a thread cannot change its directory.
    pool: "forks",
    globalSetup: "test/scratch.ts",
    testTimeout: 120_000,
  },
});
