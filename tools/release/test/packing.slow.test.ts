import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { checkPackage, createPackageFromTarballData } from "@arethetypeswrong/core";
import { publint } from "publint";
import { expect, onTestFinished, test } from "vitest";
import { PUBLISHED } from "./published.js";

const SHIPPED =
  /^(dist\/.*\.(js|d\.ts)|bin\/.*\.js|README\.md|LICENSE|package\.json|(capward|grant)\.schema\.json)$/;

test.each(PUBLISHED)(
  "$name packs only what users need, and is clean",
  async ({ directory }) => {
    const into = mkdtempSync(`${tmpdir()}/capward-`);
    onTestFinished(() => rmSync(into, { recursive: true }));
    const output = execFileSync(
      "npm",
      ["pack", "--json", "--ignore-scripts", "--pack-destination", into],
      { cwd: directory },
    );
    const { filename, files }: any = Object.values(JSON.parse(String(output)))[0];
    const paths = files.map(({ path }) => path);
    expect(paths.filter((path) => !SHIPPED.test(path))).toEqual([]);
    expect(paths).toEqual(
      expect.arrayContaining(["README.md", "LICENSE", "dist/index.js", "dist/index.d.ts"]),
    );

    const tarball = new Uint8Array(readFileSync(`${into}/${filename}`));
    expect(
      (await publint({ pack: { tarball: tarball.buffer }, level: "warning" })).messages,
    ).toEqual([]);
    const { problems }: any = await checkPackage(createPackageFromTarballData(tarball));
    // The packages are ES modules, which the supported versions of Node can `require`. Node 10's
    // resolution knows no subpaths.
    expect(
      problems.filter(
        ({ kind, resolutionKind }) => kind !== "CJSResolvesToESM" && resolutionKind !== "node10",
      ),
    ).toEqual([]);
  },
  120_000,
);
