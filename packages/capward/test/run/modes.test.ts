import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { expect } from "vitest";
import { project, test } from "./project.js";

const GRANT = { "../grant.json": JSON.stringify({ allow: { fs: ["."] } }) };
const SAVED = ["--grant", "../grant.json"];
const QUICK = [...SAVED, "--no-hints"];

test("a failure under --no-hints points to --explain, which names the refusal", async () => {
  const { sh } = project(GRANT);
  const [quick, explained, passed] = await Promise.all([
    sh(QUICK, "cat ../outside/secret 2>/dev/null"),
    sh([...QUICK, "--explain"], "cat ../outside/secret 2>/dev/null"),
    sh(QUICK, "cat a.txt"),
  ]);
  expect(quick).toMatchObject({ code: 1, stderr: expect.stringContaining("add --explain") });
  expect(quick.stderr).not.toContain("outside");
  expect(explained).toMatchObject({ code: 1, stderr: expect.stringMatching(/--read \S*outside/) });
  expect(passed).toEqual({ code: 0, stdout: "a", stderr: "" });
});

test.for([
  ["a read", "cat ../outside/secret", /--read \S*outside/],
  ["a read through a link", "cat link", /--read \S*outside/],
  ["a read from another directory", "cd ../outside && cat secret", /--read \S*outside/],
  ["a new directory", "mkdir ../outside/new", /--write \S*outside/],
  ["a removal", "rm ../outside/secret", /--write \S*outside/],
  ["a move", "mv a.txt ../outside/b.txt", /--write \S*outside/],
  [
    "a read before many that are allowed",
    "cat ../outside/secret || cat $(seq 9000)",
    /--read \S*outside/,
  ],
] as const)("typed flags get a hint for %s", async ([, script, hint]) => {
  const { sh, cwd } = project();
  symlinkSync("../outside/secret", `${cwd}/link`);
  const { code, stderr } = await sh(["--write", "."], `exec 2>/dev/null; ${script}`);
  expect(code).not.toBe(0);
  expect(stderr).toMatch(hint);
});

test.for([[SAVED], [["--write", "."]]])("under %j, a shell can use /dev/shm", async ([flags]) => {
  const name = `/dev/shm/capward-${crypto.randomUUID()}`;
  const script = `mkdir ${name} && echo kept >${name}/a && cat ${name}/a`;
  expect(await project(GRANT).sh(flags!, script)).toEqual({
    code: 0,
    stdout: "kept\n",
    stderr: "",
  });
  expect(existsSync(name)).toBe(false);
});

test.for([[QUICK], [["--write", "."]]])("under %j, shared memory is private", async ([flags]) => {
  const { sh, cwd } = project(GRANT);
  mkdirSync(`${cwd}/tree/below`, { recursive: true });
  const name = `/dev/shm/capward-${crypto.randomUUID()}`;
  // These are the calls that shm_open and shm_unlink make.
  const script = `const { O_CREAT, O_NOFOLLOW, O_RDWR } = fs.constants;
    const read = () => fs.readFileSync("${name}", { flag: O_NOFOLLOW, encoding: "utf8" });
    fs.writeFileSync("${name}", "shared", { flag: O_CREAT | O_NOFOLLOW | O_RDWR });
    console.log(read(), fs.existsSync("${name}"));
    fs.unlinkSync("${name}");
    assert.throws(read, { code: "ENOENT" });`;
  const { code, stdout } = await sh(flags!, `'${process.execPath}' -e '${script}' && rm -r tree`);
  expect([code, stdout, existsSync(`${cwd}/tree`)]).toEqual([0, "shared false\n", false]);
});
