import nodeFs from "node:fs";
import { defineScope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { dir, fs } from "../../src/index.js";
import { tree } from "./tree.js";

const files = testRoot().grant("fs");
const SCOPE = expect.objectContaining({ code: "ERR_CAP_SCOPE" });

test("a directory is listed before it moves only if an entry could be refused", () => {
  const T = tree({ "a/deep/key.pem": "x" });
  const listing = vi.spyOn(nodeFs, "readdirSync");
  onTestFinished(() => listing.mockRestore());
  const plain = files.within(dir(T));
  fs.renameSync(plain, `${T}/a`, `${T}/b`);
  expect(listing).not.toHaveBeenCalled();

  const scopes = [dir(T, { except: ["*.pem"] }), defineScope("fs", (at) => !at.endsWith(".pem"))];
  for (const scope of scopes)
    expect(() => fs.renameSync(plain.within(scope), `${T}/b`, `${T}/c`)).toThrow(SCOPE);
  expect(listing).toHaveBeenCalled();
  expect(nodeFs.readdirSync(T)).toEqual(["b"]);
});
