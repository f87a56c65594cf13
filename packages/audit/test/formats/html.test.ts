import { expect, test } from "vitest";
import { render } from "../../src/formats/index.js";
import { hostile, small, view } from "./reports.js";

test("the page holds each finding's path, and the skipped files", async () => {
  const page = await render("html", view(small));
  expect(page).toContain("handler → axios → http.request");
  expect(page).toContain("<code>src/broken.js</code>");
});

test("a name opens no tag", async () => {
  expect(await render("html", view(hostile))).not.toMatch(/<img|<!--/);
});
