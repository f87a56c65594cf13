import { expect, test } from "vitest";
import { denialAt } from "../../src/fs/paths/area.js";
import { exclusion, joined, mayMatchIn, meetsTree } from "../../src/fs/paths/exclusions.js";
import { parsePattern } from "../../src/fs/paths/pattern.js";

const posix = test.skipIf(process.platform === "win32");
const areaWith = (kind) => ({
  name: "",
  root: "/top",
  alone: false,
  exclusions: [
    exclusion(kind, "/top/keys/id"),
    exclusion(kind, "/top/certs", parsePattern("*.pem")),
  ],
});

posix.each([
  ["/top/a", "itself", undefined],
  ["/other", "itself", "outside"],
  ["/top/keys/id", "itself", "except"],
  ["/top/certs/a.pem", "itself", "except"],
  ["/top/keys", "itself", undefined],
  ["/top/keys", "tree", "holds-exclusion"],
  ["/top/certs", "tree", undefined],
  ["/top/certs", "link", "holds-exclusion"],
])("the denial at %s, reaching %s, is %s", (real, reach, denial) => {
  expect(denialAt(areaWith("except"), real, reach, () => false)).toBe(denial);
});

posix("an exclusion of a kind that no code names is refused, and kept from the kernel", () => {
  const area = areaWith("new");
  const exclusions = joined([area.exclusions]);
  for (const real of ["/top/keys/id", "/top/certs/a.pem"])
    expect(denialAt({ ...area, exclusions }, real, "itself", () => false)).toBe("new");
  for (const [root, isMet] of [
    ["/top/keys", true],
    ["/top/certs", true],
    ["/top/a", false],
  ]) {
    expect(meetsTree(exclusions, root)).toBe(isMet);
    expect(mayMatchIn(exclusions, root, false)).toBe(isMet);
  }
});
