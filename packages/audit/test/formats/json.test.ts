import { expect, test } from "vitest";
import { publish } from "../../src/finding/publish.js";
import { render } from "../../src/formats/index.js";
import { hostile, RAW, small, view } from "./reports.js";

test.each([small, hostile])(
  "parses back to the report and is safe to print (%#)",
  async (report) => {
    const output = await render("json", view(report));
    expect(output).not.toMatch(RAW);
    expect(JSON.parse(output)).toEqual(publish(report));
    expect(Object.keys(JSON.parse(output)).join()).toBe("version,findings,skipped,packages,files");
  },
);

test("an unknown format is named", async () => {
  await expect(render("xml", view(small))).rejects.toThrow("not xml");
});
