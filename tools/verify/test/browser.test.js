import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { findChromium, hasChromium } from "../src/browser/find.js";
const folder = mkdtempSync(join(tmpdir(), "capward-browser-"));
const [chrome, custom, unusable] = ["google-chrome", "custom", "chromium"].map((name) => {
    writeFileSync(join(folder, name), "", { mode: name === "chromium" ? 0o644 : 0o755 });
    return join(folder, name);
});
afterAll(() => rmSync(folder, { recursive: true }));
test("looks at CHROME_PATH, then PATH, then the usual places", () => {
    expect(findChromium({ CHROME_PATH: custom, PATH: folder }, [])).toBe(custom);
    expect(findChromium({ PATH: folder }, [custom])).toBe(chrome);
    expect(findChromium({}, [custom])).toBe(custom);
});
test("refuses a CHROME_PATH that is no program", () => {
    for (const CHROME_PATH of [unusable, folder]) {
        expect(() => findChromium({ CHROME_PATH, PATH: folder })).toThrow("CHROME_PATH is not");
    }
});
test("with no browser it says why, and fails in CI", () => {
    const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    expect(hasChromium({}, [])).toBe(false);
    expect(write).toHaveBeenCalledWith(expect.stringContaining("not run: no Chromium"));
    write.mockRestore();
    expect(() => hasChromium({ CI: "1" }, [])).toThrow("must run in CI");
    expect(hasChromium({ CI: "1", PATH: folder }, [])).toBe(true);
});
