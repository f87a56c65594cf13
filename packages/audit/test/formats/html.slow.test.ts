import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { hasChromium, launchChromium } from "@capward/verify/browser";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { plain, render } from "../../src/formats/index.js";
import { finding, hostile, large, NAMES, report as reportOf, small, view } from "./reports.js";

describe.runIf(hasChromium())("in Chromium", { timeout: 60_000 }, () => {
  let browser, page, folder;
  const problems = [];
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "capward-html-"));
    browser = await launchChromium();
    page = await browser.newPage();
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => problems.push(message.text()));
    page.on("request", (request) => request.isNavigationRequest() || problems.push(request.url()));
  }, 60_000);
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  }, 60_000);

  async function open(report, fields?) {
    const file = join(folder, "report.html");
    writeFileSync(file, await render("html", view(report, fields)));
    problems.length = 0;
    await page.goto(pathToFileURL(file).href);
  }
  const texts = (selector) => page.locator(selector).allTextContents();

  test("filters by text and risk, and lists a cell's findings", async () => {
    await open(small);
    expect(await texts("tbody th")).toEqual(["shop", "axios"]);
    await page.click('[aria-label^="shop, net.connect"]');
    expect(await texts("#findings code")).toEqual([
      "handler → axios → http.request",
      "src/app.ts:9:7",
    ]);
    await page.fill("#query", "NODE_modules http");
    expect(await texts("tbody th")).toEqual(["axios"]);
    await page.selectOption("#risk", "critical");
    expect(await texts("#status")).toEqual(["0 findings"]);
    expect(problems).toEqual([]);
  });

  test("opens on what can run or fails, and filters by reach", async () => {
    const mixed = reportOf([
      finding(),
      finding({ file: "test/a.js", risk: "high", reach: "test" }),
      finding({ package: "old", file: "node_modules/old/b.js", reach: "unloaded" }),
    ]);
    await open(mixed);
    expect(await texts(".place")).toEqual(["src/app.ts:3:7"]);
    await page.selectOption("#reach", "unloaded");
    expect(await texts("tbody th")).toEqual(["old"]);
    await page.selectOption("#reach", "any");
    expect(await texts("#findings .reach")).toEqual(["in tests", "in files that nothing loads"]);
    await open(mixed, { threshold: "high" });
    expect(await texts(".place")).toEqual(["src/app.ts:3:7", "test/a.js:3:7"]);
  });

  test("shows all columns at 1280 px, and the worst on a phone", async () => {
    const rightEdges = () =>
      page
        .locator("thead th")
        .evaluateAll((all) => all.map((th) => th.getBoundingClientRect().right));
    await open(large(10_000));
    await page.setViewportSize({ width: 375, height: 720 });
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(375);
    expect((await rightEdges())[2]).toBeLessThan(375);
    expect((await texts("thead th")).slice(1, 3)).toEqual(["net.\nconnect", "process.\nspawn"]);
    await page.setViewportSize({ width: 1280, height: 720 });
    const pane = await page.locator(".pane").first().boundingBox();
    expect(await rightEdges()).toHaveLength(13);
    expect(Math.max(...(await rightEdges()))).toBeLessThanOrEqual(pane.x + pane.width);
  });

  test("works by keyboard", async () => {
    await open(small);
    for (const key of "Tab Tab Tab Tab ArrowRight ArrowDown Enter".split(" "))
      await page.keyboard.press(key);
    expect(await texts("#status")).toEqual(["axios, net.connect: 1 finding"]);
    await page.keyboard.press("Escape");
    expect(await texts("#status")).toEqual(["3 findings"]);
  });

  test("follows the colour scheme", async () => {
    await open(small);
    const background = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
    expect(await background()).toBe("rgb(255, 255, 255)");
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await background()).toBe("rgb(20, 23, 28)");
  });

  test("lists 20,000 findings a page at a time", async () => {
    await open(large(20_000));
    expect(await texts("#status")).toEqual(["20,000 findings"]);
    expect(await page.locator("tbody tr").count()).toBe(500);
    await page.click("#more");
    expect(await page.locator("#findings li").count()).toBe(400);
  });

  test("names stay text", async () => {
    await open(hostile, { title: NAMES[1], notes: NAMES });
    expect(new Set(await texts("tbody th"))).toEqual(new Set(NAMES.map(plain)));
    expect(await texts("#skipped code")).toEqual(NAMES.map(plain));
    expect(await texts("footer p")).toEqual(NAMES.map(plain));
    expect(await page.title()).toBe(NAMES[1]);
    expect(await page.locator("img, a").count()).toBe(0);
    expect(problems).toEqual([]);
  });

  test("the policy refuses a style that is not the page's own", async () => {
    await open(small);
    await expect(page.addStyleTag({ content: "p { color: red }" })).rejects.toThrow();
  });
});
