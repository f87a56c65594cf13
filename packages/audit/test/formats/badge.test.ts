import { expect, test } from "vitest";
import { badge } from "../../src/formats/index.js";
import { finding, NAMES, RAW, report, small } from "./reports.js";

const endpoint = (of) => JSON.parse(badge(of, "json"));

test("names the families in use", () => {
  expect(endpoint(small)).toEqual({
    schemaVersion: 1,
    label: "ambient authority",
    message: "fs, net, 1 skipped",
    color: "b91c1c",
  });
  expect(badge(report([finding({ permission: "install-script" })]), "markdown")).toContain(
    "-install--script-",
  );
});

test("says none only when files were read and none skipped", () => {
  expect(endpoint(report([])).message).toBe("none");
  expect(endpoint(report([], small.skipped)).message).toBe("1 skipped");
  expect(endpoint({ ...report([]), files: 0 }).message).toBe("unknown");
});

test.each(NAMES)("a name stays text (%#)", (permission) => {
  const of = report([finding({ permission })]);
  expect(badge(of, "svg").match(/</g)).toEqual(badge(small, "svg").match(/</g));
  expect(badge(of, "markdown")).toMatch(/^!\[[^[\]<\\]+\]\([^()\s]+\)\n$/);
  for (const format of ["svg", "json", "markdown"]) expect(badge(of, format)).not.toMatch(RAW);
});
