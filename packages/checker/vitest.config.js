import { defineConfig } from "vitest/config";

// Parsing Quint is slow until the parser has warmed up, and slower on a busy machine.
export default defineConfig({ test: { testTimeout: 60_000 } });
