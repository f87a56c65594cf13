import type { ServeOptions } from "../server/serve.js";

export const VERIFY_USAGE = `Usage: capward-verify SPEC.qnt [options] [flags of quint verify]
       capward-verify --serve [options]

Runs quint verify against a server of its own, or with --serve, only the server.

  --engine E    auto, z3 or explorer (auto)
  --timeout S   give up on a check after S seconds (600)
  --port N      the port on 127.0.0.1 (any free one; with --serve, 8822)

Common flags of quint verify:
  --main M  --invariant I  --inductive-invariant I  --max-steps N (10)  --out-itf FILE

Exit code: Quint's (0 holds, 1 anything else), or 2 if capward-verify refuses its arguments.`;

// Quint also takes each flag in camel case, so these are looked up without hyphens or capitals.
const REFUSED = new Map([
  ["backend", "Quint would download that backend"],
  ["apalacheversion", "Apalache does not run"],
  ["serverendpoint", "capward-verify starts its own server"],
  ["temporal", "temporal properties are not supported"],
]);

export interface VerifyRequest {
  readonly options: ServeOptions;
  /** The arguments for `quint verify`. Undefined with `--serve`. */
  readonly quint: readonly string[] | undefined;
}

/** Takes our own flags out of the command line. Undefined means that help was asked for. */
export function parseVerifyRequest(args: readonly string[]): VerifyRequest | undefined {
  if (args.includes("--help") || args.includes("-h")) return undefined;
  const own = new Map<string, string>();
  const quint: string[] = [];
  const rest = args.filter((arg) => arg !== "--serve");
  const serving = rest.length < args.length;
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const [, name = "", inline] = /^--([^=]*)(?:=(.*))?$/s.exec(arg) ?? [];
    const refused = REFUSED.get(name.replace(/-|\..*/g, "").toLowerCase());
    if (["engine", "timeout", "port"].includes(name)) own.set(name, inline ?? rest.shift() ?? "");
    else if (refused === undefined) quint.push(arg);
    // The protocol that we speak is the one that Quint calls by this name.
    else if (name !== "backend" || (inline ?? rest.shift()) !== "apalache") {
      throw new Error(`--${name} cannot be used: ${refused}`);
    }
  }
  if (serving && quint.length > 0) throw new Error(`--serve takes no ${quint[0]}`);
  if (!serving && quint.length === 0) throw new Error(`expected a spec file\n\n${VERIFY_USAGE}`);
  const engine = own.get("engine") ?? "auto";
  if (engine !== "auto" && engine !== "z3" && engine !== "explorer") {
    throw new Error(`--engine must be auto, z3 or explorer, got ${JSON.stringify(engine)}`);
  }
  const port = whole("port", own.get("port") ?? (serving ? "8822" : "0"), 0, 65_535);
  const timeoutMs = 1000 * whole("timeout", own.get("timeout") ?? "600", 1, 1_000_000);
  return { options: { engine, port, timeoutMs }, quint: serving ? undefined : quint };
}

function whole(flag: string, text: string, least: number, most: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  const range = `a whole number from ${least} to ${most}`;
  throw new Error(`--${flag} must be ${range}, got ${JSON.stringify(text)}`);
}
