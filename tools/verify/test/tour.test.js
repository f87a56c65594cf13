import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
test("every part of the tour shows something real", { timeout: 120_000 }, () => {
    const main = fileURLToPath(new URL("../dist/tour/main.js", import.meta.url));
    const output = execFileSync(process.execPath, [main], { encoding: "utf8" });
    expect(output).toMatch(/\.qnt +[1-9]\d* files[^]*ERR_CAP_SCOPE[^]*ERR_CAP_REVOKED/);
    expect(output).toMatch(/cat \.env\n.*Permission denied|cannot confine a child: \w/);
    expect(output).toMatch(/child_process\.execFile[^]*[1-9]\d* findings/);
    expect(output).toMatch(/Revoked +Use\([^]*All 4 steps[^]*At step 3/);
});
