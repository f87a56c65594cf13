import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { claimedOutput } from "../src/claims.js";
import { compile } from "../src/compile.js";
import { brokenLinks } from "../src/links.js";
import { parsePage } from "../src/page.js";
import { run } from "../src/run.js";

function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "capward-docs-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

test("wrong examples are caught", { timeout: 120_000 }, async () => {
  const server = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");

  const grant = 'import { claimRoot } from "capward"; claimRoot().grant("db");';
  const examples = [
    `${grant} declare module "capward" { interface Permissions { db: true } }`,
    grant,
    "console.log(1 + 1); // 3\nMath.abs(1); // throws ERR_CAP_SCOPE",
    `(await import("node:net")).connect(${server.address().port}, "127.0.0.1");`,
  ].map((code, line) => ({ page: "page", code, line }));
  const folder = scratch();

  expect(compile(examples, folder).match(/line-\d/g)).toEqual(["line-1"]);
  expect(claimedOutput(examples[2].code)).toBe("3\nthrows ERR_CAP_SCOPE\n");
  expect(await run(examples[2], folder)).toBe("2\n");
  await expect(run(examples[3], folder)).rejects.toThrow("did not start a server at 127.0.0.1");
});

test("only a reason just above a block excuses it", () => {
  const block = "```ts\n1;\n```\n\n";
  const text = `<!-- not run: needs a key -->\n\n${block}${block}<!-- not run: -->\n\n${block}`;
  expect(parsePage(text).blocks.map(({ notRun }) => notRun)).toEqual([
    "needs a key",
    undefined,
    undefined,
  ]);
});

test("a missing file or heading is a broken link", () => {
  const file = join(scratch(), "a.md");
  writeFileSync(file, "# The `top`\n\n[a](a.md#the-top) [b](#end) ![c](c.png)\n");
  expect(brokenLinks(file)).toEqual(["#end", "c.png"]);
});
