import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type * as Apalache from "@informalsystems/quint/dist/src/apalache.js";
import type * as Binaries from "@informalsystems/quint/dist/src/rust/binaryManager.js";

export interface OfflineQuint {
  /** To add to the environment of `quint verify`. */
  readonly env: { readonly QUINT_HOME: string; readonly no_grpc_proxy: string };
  readonly remove: () => void;
}

/**
 * Quint downloads Apalache when no server answers, and its Rust evaluator to say which invariants
 * a counterexample breaks, unless it finds them in its home. This makes a home with stand-ins.
 */
export function offlineQuint(): OfflineQuint {
  const require = createRequire(import.meta.url);
  const { DEFAULT_APALACHE_VERSION_TAG: apalache } =
    require("@informalsystems/quint/dist/src/apalache.js") as typeof Apalache;
  const { QUINT_EVALUATOR_VERSION: evaluator } =
    require("@informalsystems/quint/dist/src/rust/binaryManager.js") as typeof Binaries;
  const home = mkdtempSync(join(tmpdir(), "capward-verify-"));
  const install = (path: string, script: string): void => {
    mkdirSync(dirname(join(home, path)), { recursive: true });
    writeFileSync(join(home, path), script, { mode: 0o700 });
  };
  const launcher = `apalache-dist-${apalache}/apalache/bin/apalache-mc`;
  const silent = "echo error: the server of capward-verify did not answer >&2";
  const program = [process.execPath, fileURLToPath(new URL("evaluator.js", import.meta.url))];
  if (process.platform === "win32") {
    install(`${launcher}.bat`, `@${silent}\r\n@exit /b 1\r\n`);
    // No script can be an .exe. Quint fails to start this, and warns.
    mkdirSync(join(home, `rust-evaluator-${evaluator}/quint_evaluator.exe`), { recursive: true });
  } else {
    install(launcher, `#!/bin/sh\n${silent}\nexit 1\n`);
    const command = program.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(" ");
    install(`rust-evaluator-${evaluator}/quint_evaluator`, `#!/bin/sh\nexec ${command} "$@"\n`);
  }
  return {
    // gRPC would otherwise send even a loopback call to the user's proxy.
    env: { QUINT_HOME: home, no_grpc_proxy: "127.0.0.1,localhost" },
    remove: () => rmSync(home, { recursive: true, force: true }),
  };
}
