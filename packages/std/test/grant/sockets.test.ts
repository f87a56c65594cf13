import { mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { allows } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { applyGrant } from "@capward/std";
import { afterAll, describe, expect, test } from "vitest";

describe.skipIf(process.platform === "win32")("unix:PATH in a grant", () => {
  const cwd = realpathSync(mkdtempSync(`${tmpdir()}/grant-`));
  afterAll(() => rmSync(cwd, { recursive: true }));
  const all = testRoot().grant("net");
  const TARGETS = [`${cwd}/a`, `${cwd}/run/b`, `${cwd}/80`, "unix:80", "example.com:443"];
  const reached = (grant) => {
    const cap = applyGrant(all, grant, { cwd });
    return TARGETS.filter((one) => allows(cap, "net.connect", one)).map((one) =>
      one.replace(`${cwd}/`, ""),
    );
  };

  test("names a socket beside the hosts", () => {
    expect(reached({ allow: { net: ["unix:a", "example.com"] } })).toEqual([
      "a",
      "example.com:443",
    ]);
    expect(reached({ allow: { "net.listen": ["unix:a"] } })).toEqual([]);
  });

  test("unix:80 is a host and a port", () => {
    expect(reached({ allow: { net: ["unix:80"] } })).toEqual(["unix:80"]);
    expect(reached({ allow: { net: ["unix:./80"] } })).toEqual(["80"]);
  });

  test("a deny takes a socket away, through a link or by its directory", () => {
    symlinkSync("a", `${cwd}/link`);
    const allow = { net: ["unix:a", `unix:${cwd}/run/b`] };
    expect(reached({ allow, deny: { net: ["unix:link"] } })).toEqual(["run/b"]);
    expect(reached({ allow, deny: { "net.connect": ["unix:run"] } })).toEqual(["a"]);
    expect(reached({ allow, deny: { net: ["example.com"] } })).toEqual(["a", "run/b"]);
    expect(reached({ allow, deny: { net: true } })).toEqual([]);
  });

  test("under a deny list, true allows every host and the named sockets", () => {
    const grant = { allow: { net: true, "net.connect": ["unix:a"] }, deny: { net: ["unix:80x"] } };
    expect(reached(grant)).toEqual(["a", "unix:80", "example.com:443"]);
  });

  test.each(["unix:", "unix:/run/*.sock", "unix:~/s", "unix:@name", "unix:99999"])(
    "%s is refused",
    (entry) => {
      for (const grant of [{ allow: { net: [entry] } }, { allow: {}, deny: { net: [entry] } }])
        expect(() => applyGrant(all, grant)).toThrow(/\["net"\]\[0\] must be/);
    },
  );
});
