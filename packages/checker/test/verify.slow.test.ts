import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { offlineQuint, serve } from "../dist/internal.js";
import { directory, write } from "./specs.js";

const cli = fileURLToPath(new URL("../bin/capward-verify.js", import.meta.url));
const quint = createRequire(import.meta.url).resolve("@informalsystems/quint/dist/src/cli.js");
// A download that slipped through would fail here, and show in the output.
const noFetch = join(directory, write("globalThis.fetch = () => process.exit(77);", "no.cjs"));

function node(args: string[], env = {}): Promise<{ code: unknown; text: string }> {
  const more = { NODE_OPTIONS: `--require ${JSON.stringify(noFetch)}`, FORCE_COLOR: "0", ...env };
  const options = { cwd: directory, env: { ...process.env, ...more } };
  return new Promise((resolve) => {
    execFile(process.execPath, args, options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, text: stdout + stderr }),
    );
  });
}

const file = write(
  `module base {
    const N: int
    assume positive = N > 0
    type Move = Start | Up(int)
    var x: int
    var last: Move
    action init = all { x' = 0, last' = Start }
    action step = all { x < N, x' = x + 1, last' = Up(9007199254740993) }
    val small = x < 2
    val within = x <= N
    val typed = x.in(0.to(N)) and last.in(Set(Start, Up(9007199254740993)))
    val loose = typed and x != 2
  }
  module counter { import base(N = 3).* }
  module broken { import base(N = 0).* }`,
  "counter.qnt",
);
const verify = (line: string) => node([cli, file, ...line.split(" ")]);

test.each(["explorer", "z3"])(
  "%s: a counterexample is printed, named and saved",
  async (engine) => {
    const out = `${engine}.itf.json`;
    const { code, text } = await verify(
      `--engine ${engine} --invariants within small --out-itf ${out}`,
    );
    expect(text).toMatch(new RegExp(`${engine} found a violation of \\S*small after 2 steps`, "i"));
    expect(text).toContain("❌ small");
    expect(text).not.toMatch(/❌ within|Apalache|Fetching|Warning/);
    expect(code).toBe(1);
    const trace = JSON.parse(readFileSync(join(directory, out), "utf8"));
    expect(trace).toMatchObject({ "#meta": { format: "ITF", engine }, vars: ["last", "x"] });
    expect(trace.states[2].last).toEqual({ tag: "Up", value: { "#bigint": "9007199254740993" } });
  },
);

test.each([
  [
    "--invariant within --max-steps 3 --engine z3",
    0,
    "Z3 found no violation in any run of up to 3 steps",
  ],
  ["--invariant within --max-steps 4", 1, "error: reached a deadlock"],
  ["--inductive-invariant typed --invariant within --engine explorer", 0, "[3/3]"],
  ["--inductive-invariant typed --invariant within --engine z3", 0, "[3/3]"],
  ["--inductive-invariant loose --engine explorer", 1, "after 1 step"],
  ["--observation x==2 --max-steps 3 --engine explorer", 0, "[State 2]"],
  ["--main broken --max-steps 0", 1, "breaks the assumption positive"],
  ["--backend tlc", 2, "--backend cannot be used"],
  ["--apalacheVersion=1", 2, "--apalacheVersion cannot be used"],
  ["--temporal always(small)", 2, "temporal properties are not supported"],
  ["--timeout soon", 2, "--timeout must be a whole number"],
])("%s", async (line, code, text) => {
  expect(await verify(line)).toEqual({ code, text: expect.stringContaining(text) });
});

test("with no server, Quint fails and downloads nothing", async () => {
  const server = await serve();
  server.close();
  const offline = offlineQuint();
  const args = [quint, "verify", file, `--server-endpoint=127.0.0.1:${server.port}`];
  const result = await node(args, offline.env);
  offline.remove();
  expect(result).toEqual({ code: 1, text: expect.stringContaining("did not answer") });
  expect(existsSync(offline.env.QUINT_HOME)).toBe(false);
});

test("importing the package loads no gRPC", async () => {
  const index = new URL("../dist/index.js", import.meta.url);
  const count = `Object.keys(require.cache).filter((path) => path.includes("@grpc")).length`;
  const program = `import("${index.href}").then(() => process.stdout.write(String(${count})))`;
  expect(await node(["-e", program])).toEqual({ code: 0, text: "0" });
});
