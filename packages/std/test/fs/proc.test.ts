import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import nodeFs from "node:fs";
import { allows } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { dir, file, fs } from "../../src/index.js";
import { tree } from "./tree.js";

const files = testRoot().grant("fs");
const SCOPE = expect.objectContaining({ code: "ERR_CAP_SCOPE" });

describe.runIf(process.platform === "linux")("a name from /proc is not an identity", () => {
  test("a directory that is mounted over the scope in another namespace", async (context) => {
    const T = tree({ "in/a": "in", "out/a": "out", "out/d/a": "out" });
    const script = 'mount --bind "$0/out" "$0/in" && cd "$0/in" && exec 3<a && echo && read _';
    const child = spawn("unshare", ["-rm", "sh", "-c", script, T]);
    onTestFinished(() => void child.kill());
    const ready = await Promise.race([
      once(child.stdout, "data").then(() => true),
      once(child, "close").then(() => false),
    ]).catch(() => false);
    if (!ready) context.skip("this system permits no mount namespace");

    const P = `/proc/${child.pid}`;
    // The kernel's name for what this link leads to is the link's own path.
    nodeFs.symlinkSync(`${P}/root${T}/in/d`, `${T}/in/d`);
    const cap = files.within(dir(`${T}/in`));
    for (const path of [`${P}/root${T}/in/a`, `${P}/cwd/a`, `${P}/fd/3`, `${T}/in/d/a`]) {
      expect(nodeFs.readFileSync(path, "utf8")).toBe("out");
      expect(() => fs.readFileSync(cap, path)).toThrow(SCOPE);
      expect(() => fs.lstatSync(cap, `${path}/none`)).toThrow(SCOPE);
      await expect(fs.writeFile(cap, path, "")).rejects.toEqual(SCOPE);
      expect(allows(cap, "fs.read", path)).toBe(false);
    }
    expect(() => fs.writeFileSync(cap, `${P}/cwd/new`, "")).toThrow(SCOPE);
    expect(() => fs.readFileSync(cap, `${P}/cwd/missing`)).toThrow(SCOPE);
    expect(fs.readFileSync(cap, `/proc/self/root${T}/in/a`, "utf8")).toBe("in");
  });

  test("a removed file is not the file that has its name now", () => {
    const T = tree({ a: "old" });
    const fd = nodeFs.openSync(`${T}/a`, "r");
    onTestFinished(() => nodeFs.closeSync(fd));
    const cap = files.within(dir(T));
    expect(fs.readFileSync(cap, `/dev/fd/${fd}`, "utf8")).toBe("old");
    nodeFs.unlinkSync(`${T}/a`);
    nodeFs.writeFileSync(`${T}/a`, "new");
    expect(() => fs.readFileSync(cap, `/dev/fd/${fd}`)).toThrow(SCOPE);
    expect(fs.readFileSync(files.within(file(`/dev/fd/${fd}`)), `/dev/fd/${fd}`, "utf8")).toBe(
      "old",
    );
  });

  test("a file scope for a pipe admits that pipe alone", () => {
    const program = `
      import { allows, claimRoot } from "@capward/core";
      import { file, fs } from "@capward/std";
      const cap = claimRoot().grant("fs.read").within(file("/dev/stdin"));
      console.log(fs.readFileSync(cap, "/dev/stdin", "utf8"), allows(cap, "fs.read", "/dev/stdout"));`;
    const script = 'printf piped | "$0" --input-type=module -e "$1" | cat';
    const env = { ...process.env, FORCE_COLOR: "0" };
    const options = { encoding: "utf8", env } as const;
    expect(execFileSync("sh", ["-c", script, process.execPath, program], options)).toBe(
      "piped false\n",
    );
  });
});
