// An install from git packs the root, with the layers copied into its node_modules. From there a
// layer finds only what is at the top, and npm keeps that place for the root's own dependencies.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const read = (folder) =>
  JSON.parse(readFileSync(`${import.meta.dirname}/../../../${folder}/package.json`, "utf8"));
const root = read(".");
const layers = root.bundleDependencies.map((name) => read(name.replace("@capward", "packages")));

test.each(["dependencies", "optionalDependencies"])(
  "the root lists the %s of all that it packs, at the same versions",
  (field) => {
    const pairs = (manifest) => Object.entries(manifest[field] ?? {}).map((pair) => pair.join(" "));
    expect(new Set(pairs(root))).toEqual(
      new Set([read("packages/capward"), ...layers].flatMap(pairs)),
    );
  },
);
