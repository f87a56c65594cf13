// Apalache never runs here. These tests hold our side to the pinned Quint's own code.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { APALACHE_VERSION, apalacheLauncher, obstacle } from "../src/apalache/installation.js";
import { jobsOf } from "../src/apalache/jobs.js";
import { argumentsOf } from "../src/quint-verify/command.js";
import { measureJobs, sentSize } from "../src/apalache/size.js";
import { readVerdict } from "../src/quint-verify/verdict.js";
import { findLayout, readCatalog } from "../src/index.js";
import { counter, repository } from "./repository.js";

const require = createRequire(import.meta.url);
const quint = (name: string) => require(`@informalsystems/quint/dist/src/${name}.js`);
const sourceOf = (name: string) =>
  readFileSync(require.resolve(`@informalsystems/quint/dist/src/${name}.js`), "utf8");

vi.setConfig({ testTimeout: 120_000 });
afterEach(() => vi.unstubAllEnvs());

function withoutApalache() {
  const repo = repository(counter("counter", "@violates bounded", "@violates bounded natural"));
  vi.stubEnv("QUINT_HOME", join(repo.root, "home"));
  return repo;
}

describe("detection", () => {
  test("looks where Quint looks", () => {
    expect(APALACHE_VERSION).toBe(quint("apalache").DEFAULT_APALACHE_VERSION_TAG);
    const distribution = () => join(quint("config").apalacheDistDir(APALACHE_VERSION), "apalache");
    vi.stubEnv("QUINT_HOME", undefined);
    expect(dirname(apalacheLauncher())).toBe(join(distribution(), "bin"));

    withoutApalache();
    const launcher = apalacheLauncher();
    expect(dirname(launcher)).toBe(join(distribution(), "bin"));
    expect(sourceOf("apalache")).toContain("? 'apalache-mc.bat' : 'apalache-mc'");
    expect(sourceOf("apalache")).toContain("(apalacheVersion), 'apalache', 'bin', filename)");
    expect(obstacle(false)).toContain("is not installed");

    mkdirSync(dirname(launcher), { recursive: true });
    writeFileSync(launcher, "");
    vi.stubEnv("PATH", dirname(launcher));
    expect(obstacle(false)).toContain("needs Java");
  });

  test("a run without Apalache says so, as does the table, and fetches nothing", () => {
    const repo = withoutApalache();
    const stdout = expect.stringMatching(/Apalache did not run: Apalache .* is not installed/);
    expect(repo.run("apalache", "--if-installed")).toMatchObject({ status: 0, stdout });
    expect(repo.run("table")).toMatchObject({ stdout });
    expect(repo.run("apalache")).toMatchObject({ status: 1, stdout });
    expect(repo.run("apalache", "--maybe").stdout).toContain("got --maybe");
    expect(existsSync(join(repo.root, "home"))).toBe(false);
  });
});

describe("commands", () => {
  const jobs = () => {
    const layout = findLayout(withoutApalache().root);
    return jobsOf(layout, readCatalog(layout));
  };

  test("cover every instance, and each invariant of a twin alone", () => {
    expect(
      jobs().map(({ module, invariants, expected }) => [module, invariants, expected]),
    ).toEqual([
      ["small", ["bounded", "natural"], "holds"],
      ["large", ["bounded"], "holds"],
      ["broken", ["bounded"], "violated"],
      ["broken", ["natural"], "violated"],
      ["backward", ["natural"], "violated"],
    ]);
  });

  test("get one instance each, and a twin's mistake only in its own file", () => {
    const [small, , broken] = jobs().map(({ file }) => readFileSync(file, "utf8"));
    const modules = (text: string) => [...text.matchAll(/^module (\w+)/gm)].map(([, name]) => name);
    expect(modules(small)).toEqual(["limits", "counter", "small"]);
    expect(modules(broken)).toEqual(["limits", "counter", "broken"]);
    expect(small).toContain("if (n < MAX)");
    expect(broken).toContain("if (n <= MAX)");
  });

  test("use only options that Quint declares", () => {
    const [job] = jobs();
    const args = argumentsOf(job, { out: "out.json", port: 9000 });
    expect(args.join(" ").replace(/ --apalache-config=.*no-deadlocks.json/, "")).toBe(
      `verify ${job.file} --backend=apalache --main=small --max-steps=6` +
        " --server-endpoint=127.0.0.1:9000 --out=out.json --invariants bounded natural",
    );
    const cli = sourceOf("cli");
    const declarations = ["defaultOpts", "compileOpts", "verifyCmd"]
      .map((name) => cli.split(`const ${name} =`)[1].split("\nconst ")[0])
      .join("");
    for (const [, name] of args.join(" ").matchAll(/--([\w-]+)/g))
      expect(declarations).toContain(`.option('${name}',`);
    expect(quint("cliHelpers").deriveVerbosity({ out: "out.json", verbosity: 2 })).toBe(0);
  });
});

describe("size", () => {
  const jobs = () => {
    const layout = findLayout(repository(counter()).root);
    return jobsOf(layout, readCatalog(layout));
  };

  test("is that of the text that Quint hands to its connection", async () => {
    const [job] = jobs();
    const { load, parse, typecheck, compile, verifySpec } = quint("cliCommands");
    const check = vi.fn().mockRejectedValue(new Error("not sent"));
    const connect = vi.spyOn(quint("apalache"), "connect");
    connect.mockResolvedValue({ asyncChain: (use: any) => use({ check }) });
    const { file: input, module: main, invariants } = job;
    let stage = await load({ input, main, invariants, backend: "apalache", out: "unused" });
    for (const next of [parse, typecheck, compile]) stage = await next(stage.unwrap());
    await expect(verifySpec(stage.unwrap())).rejects.toThrow("not sent");
    connect.mockRestore();
    expect(await sentSize(job)).toBe(check.mock.calls[0][0].source.content.length);
  });

  test("is taken of one job while it has room, and of all near the limit", async () => {
    const [size, ...others] = Object.values(await measureJobs(jobs()));
    expect(others).toEqual([]);
    expect(Object.keys(await measureJobs(jobs(), size * 1.5))).toHaveLength(4);
  });

  test("fails the check past the limit", { timeout: 600_000 }, () => {
    // Quint's table repeats a definition for each use of its name.
    const uses = Array(300).fill("LONG").join(", ");
    const padding = `pure val LONG = "${"x".repeat(100_000)}"\npure val MANY = [${uses}]\nvar n:`;
    expect(repository(counter("counter", "var n:", padding)).run("apalache")).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/would send \d{8,} characters.* at most 20000000/),
    });
  });
});

describe("results, as Quint's reporter writes them", () => {
  const traces = [{ vars: ["n"], states: [{ "#meta": { index: 0 }, n: { "#bigint": "3" } }] }];

  async function ending(failure?: { explanation: string; traces?: unknown }) {
    const { left, right } = createRequire(require.resolve("@informalsystems/quint/package.json"))(
      "@sweet-monads/either",
    );
    const { processApalacheResult, outputJson } = quint("cliReporting");
    const answer = failure ? left({ errors: [], ...failure }) : right({});
    const { value } = await processApalacheResult(
      answer,
      0,
      0,
      { stage: "verifying", args: {} },
      [],
    );
    const report = outputJson(failure ? { ...value.stage, message: value.msg } : value);
    return { exitCode: failure ? 1 : 0, report, stderr: "" };
  }

  test("the wording is Quint's", () => {
    expect(sourceOf("apalache")).toMatch(
      /'Error':\s+return \{ explanation: 'found a counterexample'/,
    );
    expect(sourceOf("apalache")).toMatch(
      /'Deadlock':\s+return \{ explanation: 'reached a deadlock'/,
    );
    expect(sourceOf("cliCommands")).toContain("(args.out, { ...stage, message: msg })");
  });

  test("success and a counterexample are verdicts, with the right exit code", async () => {
    const ok = await ending();
    const found = await ending({ explanation: "found a counterexample", traces });
    expect([ok, found].map(readVerdict)).toEqual([
      { kind: "holds" },
      { kind: "violated", steps: 0 },
    ]);
    expect(readVerdict({ ...ok, exitCode: 1 }).kind).toBe("error");
    expect(readVerdict({ ...found, exitCode: null }).kind).toBe("error");
  });

  test.each([
    { explanation: "reached a deadlock", traces },
    { explanation: "internal error: while type checking in Apalache" },
    { explanation: "found a counterexample", traces: [] },
  ])("is no violation: $explanation", async (failure) => {
    expect(readVerdict(await ending(failure))).toEqual({
      kind: "error",
      cause: expect.stringContaining(failure.explanation),
    });
  });

  test.each([undefined, "{", "null", '{"stage":"typechecking","errors":[{"explanation":"no"}]}'])(
    "a crash or a type error is no verdict: %s",
    (report) => {
      for (const exitCode of [0, 1])
        expect(readVerdict({ exitCode, report, stderr: "" }).kind).toBe("error");
    },
  );
});
