import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { hasChromium, launchChromium, type Browser } from "../src/browser/index.js";
import { findLayout } from "../src/index.js";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";

vi.setConfig({ testTimeout: 120_000, hookTimeout: 120_000 });
const repository = findLayout().root;
const REPORT = "build/report/index.html";

/** The committed specs, type tests and traces, with no results. */
function freshClone(traces = "") {
  const root = mkdtempSync(join(tmpdir(), "capward-report-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const typeTests = readdirSync(join(repository, "packages")).map(
    (name) => `packages/${name}/test-d`,
  );
  for (const path of ["package.json", "specs", `traces/${traces}`, ...typeTests]) {
    if (existsSync(join(repository, path)))
      cpSync(join(repository, path), join(root, path), { recursive: true });
  }
  const node = (script: string, ...args: string[]) =>
    spawnSync(process.execPath, [join(repository, script), ...args], {
      cwd: root,
      encoding: "utf8",
    });
  const write = (path: string, text: string) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  };
  const read = (path: string) => readFileSync(join(root, path), "utf8");
  const edit = (path: string, from: string, to: string) =>
    write(path, read(path).replaceAll(from, to));
  const report = (...args: string[]) => node("tools/verify/dist/report/main.js", ...args);
  return { root, node, write, read, edit, report };
}

it("fails, and leaves no old page, when a law's invariant is gone", () => {
  const { root, write, edit, report } = freshClone("lattice");
  write(REPORT, "old");
  edit("specs/runtime/runtime.qnt", "endingCloses", "closes");
  expect(report()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("endingCloses, which specs/runtime/runtime.qnt"),
  });
  expect(existsSync(join(root, REPORT))).toBe(false);
});

it("names a result that it cannot read", () => {
  const { write, report } = freshClone("lattice");
  write("build/specs/files/result.json", "{");
  expect(report()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("result.json is not readable"),
  });
});

it("takes no picture of an incomplete run", () => {
  expect(freshClone("lattice").report("--picture")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("complete run"),
  });
});

describe.runIf(hasChromium())("the page", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  async function open({ root, report }: ReturnType<typeof freshClone>) {
    expect(report()).toMatchObject({ status: 0, stderr: "" });
    const page = await browser.newPage();
    const url = pathToFileURL(join(root, REPORT)).href;
    const events: string[] = [];
    page.on("request", (request) => events.push(request.url()));
    page.on("pageerror", (error) => events.push(error.message));
    onTestFinished(() => expect(events).toEqual([url]));
    await page.goto(url);
    return page;
  }

  it("passes nothing without results, keeps text as text, and counts assertions", async () => {
    const clone = freshClone("lattice");
    const text = `</template><i title="x">a & b</i>`;
    clone.edit("specs/core/attenuation.check.qnt", "@bounds ", `@bounds ${text}`);
    clone.write(
      "traces/lattice/text.itf.json",
      JSON.stringify({ vars: ["a"], states: [{ a: "<i>a</i>" }] }),
    );
    clone.write(
      "packages/core/test-d/forgery.test-d.ts",
      'import { expectType } from "tsd";\nexpectType<1>(1);\n// @ts-expect-error\nf();\nexpectNotAssignable<1>(2);',
    );
    const page = await open(clone);
    expect(await page.locator(".law .verdict").allInnerTexts()).toEqual(Array(6).fill("not run"));
    expect(await page.locator(".passed, .lattice").count()).toBe(0);
    expect(await page.getByRole("alert").innerText()).toContain("npm run verify");
    expect(await page.innerText("#law-1")).toContain(text);
    expect(await page.innerText("#law-1")).toContain("2 rejected, 1 accepted");
    await page.selectOption("select", "lattice/text");
    expect(await page.innerText("#stage")).toContain("<i>a</i>");
  });

  it("steps through the committed traces", async () => {
    const page = await open(freshClone());
    const files = readdirSync(join(repository, "traces"), { recursive: true, encoding: "utf8" });
    expect(await page.locator("option").count()).toBe(
      files.filter((file) => file.endsWith(".itf.json")).length,
    );
    await page.getByRole("link", { name: "attenuationNarrowUnchecked" }).click();
    await page.getByText("step 0 of 2").waitFor();
    const caps = page.locator(".cap:visible");
    expect(await caps.count()).toBe(0);
    await page.click("#next");
    expect(await caps.count()).toBe(1);
    expect(await page.locator(".violation:visible").count()).toBe(0);
    for (let press = 0; press < 3; press++) await page.keyboard.press("ArrowRight");
    expect(await caps.last().textContent()).toContain("✓ fs.write");
    expect(await page.innerText(".violation:visible")).toContain("noAmplification");
    await page.keyboard.press("ArrowLeft");
    await page.click("#back");
    expect(await page.innerText("#position")).toBe("step 0 of 2");

    await page.selectOption("select", "runtime/counterexample-runtimeLeavesOpen");
    await page.locator(".steps li").last().click();
    expect(await page.textContent(".cap.empty:visible")).toContain("Revocable");

    await page.selectOption("select", "files/counterexample-filesChecksThenOpens");
    await page.click("#next");
    const changes = await page.innerText(".changes:visible");
    expect(changes).toContain('Link(["out"])');
    expect(changes).not.toContain("keys");
  });

  it("shows a real check's figures and lattice, and passes it only when fully replayed", async () => {
    const clone = freshClone("lattice");
    // The picture does not need the table's pairs, which take most of the time.
    clone.edit("specs/core/lattice.check.qnt", "Set(pair._1, pair._2)", "Set(pair._1)");
    expect(clone.node("tools/verify/dist/cli.js", "traces", "lattice")).toMatchObject({
      status: 0,
    });
    const { instances } = JSON.parse(clone.read("build/specs/lattice/result.json"));
    const [table, sets] = instances;
    const card = async (short: number) => {
      const replayed = {
        [table.module]: { replayed: table.transitions },
        [sets.module]: { replayed: sets.transitions - short },
      };
      clone.write("build/replay/lattice.json", JSON.stringify({ instances: replayed, traces: 0 }));
      return (await open(clone)).locator("article", { hasText: "specs/core/lattice.qnt" });
    };
    expect(await (await card(1)).locator(".verdict").innerText()).toBe("incomplete");
    const complete = await card(0);
    expect(await complete.locator(".verdict").innerText()).toBe("✓ passed");
    expect(await complete.innerText()).toContain(table.transitions.toLocaleString("en-US"));
    const points = await complete.page().locator(".lattice g").allTextContents();
    expect([points.length, points[0], points.at(-1)]).toEqual([sets.states, "*", "nothing"]);
  });
});
