import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { digestOf, isProved, recordFile } from "../../src/laws/record.js";
import { LAWS } from "../../src/laws/laws.js";
import { findLayout } from "../../src/layout.js";

const releases = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));
const law = LAWS.find(({ definition }) => definition === "handles")!;

test.each(releases)(
  "a proof result of %s opens, and counts only for the text that it proved",
  (release) => {
    const build = mkdtempSync(join(tmpdir(), "capward-proof-"));
    onTestFinished(() => rmSync(build, { recursive: true }));
    const layout = { ...findLayout(import.meta.dirname), build };
    const file = recordFile(layout, "handles", false);
    mkdirSync(dirname(file));
    const stored = readFileSync(join(import.meta.dirname, release, "handles.json"), "utf8");

    writeFileSync(file, stored);
    expect(isProved(layout, law)).toBe(false);
    writeFileSync(file, stored.replace(JSON.parse(stored).digest, digestOf(layout, "handles")));
    expect(isProved(layout, law)).toBe(true);
  },
);
