import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { expect, onTestFinished } from "vitest";
import { project, test } from "./project.js";

/** Learns, undoes what the command made, and runs it again under the grant. */
async function learn(
  { call, cwd, top }: ReturnType<typeof project>,
  command: string[],
  made: string[] = [],
) {
  const learnt = await call(["run", "--learn", "--", ...command]);
  expect(learnt).toMatchObject({ code: 0, stderr: expect.stringContaining("UNCONFINED") });
  writeFileSync(`${top}/learnt.json`, learnt.stdout);
  for (const one of made) rmSync(`${cwd}/${one}`, { recursive: true });
  const again = await call(["run", "--grant", `${top}/learnt.json`, "--", ...command]);
  expect(again).toMatchObject({ code: 0, stderr: "" });
  expect(learnt.stderr).toContain(again.stdout);
  return JSON.parse(learnt.stdout).allow;
}

test("a build's thousand files become a few directories", async () => {
  const sources = Array.from({ length: 1000 }, (_, i) => [`src/${i % 40}/${i}.txt`, "x"]);
  const made = project(Object.fromEntries(sources));
  const script = "mkdir -p $PWD/dist/x && cat src/*/* >dist/x/all && echo built";
  expect(await learn(made, ["sh", "-ec", script], ["dist"])).toEqual({
    "fs.read": ["dist", "src"],
    "fs.write": ["dist"],
  });
  expect((await made.sh(["--grant", "../learnt.json"], "cat ../outside/secret")).code).toBe(1);
});

test("one file does not bring in the home directory, and a missing one brings in nothing", async () => {
  const made = project();
  const script = `cat ../home/.rc; echo x >../home/.history; ! cat ../outside/none 2>/dev/null`;
  expect(await learn(made, ["sh", "-ec", script], ["../home/.history"])).toEqual({
    "fs.read": [`${made.top}/home/.history`, `${made.top}/home/.rc`],
    "fs.write": [`${made.top}/home/.history`],
  });
});

test("a script of the project, temporary names and the private home all work again", async () => {
  const script =
    '#!/bin/sh -e\nt=$(mktemp out/XXXXXX); mv $t out/done; mkdir "$HOME/.cache"; mktemp >/dev/null';
  const made = project({ "bin/go": script, "out/keep": "" });
  expect(await learn(made, ["bin/go"])).toEqual({ "fs.read": ["bin", "out"], "fs.write": ["out"] });
});

test("a program that the command builds can be run again, and removing nothing needs nothing", async () => {
  const script = "mkdir out; cp /bin/true out/made; out/made; ! unlink ../outside/none 2>/dev/null";
  expect(await learn(project(), ["sh", "-ec", script], ["out"])).toEqual({
    "fs.read": ["."],
    "fs.write": ["."],
  });
});

test("hosts are learnt, and a port that the system chose is not fixed", async () => {
  const server = createServer((_, response) => response.end()).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const target = `127.0.0.1:${(server.address() as { port: number }).port}`;
  const client = await learn(project(), [process.execPath, "-e", `fetch("http://${target}")`]);
  expect(client["net.connect"]).toEqual([target]);
  const own = `const s = net.createServer((c) => c.end()).listen(0, "127.0.0.1", () =>
    net.connect(s.address().port, "127.0.0.1").resume().on("close", () => s.close()))`;
  expect((await learn(project(), [process.execPath, "-e", own]))["net.listen"]).toHaveLength(1);
});

test("a failed command still gives a grant, with its variables and a warning", async () => {
  const { code, stdout, stderr } = await project().sh(
    ["--learn", "--env", "MINE"],
    "echo $MINE; exit 3",
  );
  expect([code, JSON.parse(stdout).allow["env.read"]]).toEqual([3, ["MINE"]]);
  expect(stderr).toMatch(/^mine\n.*may be incomplete/m);
});
