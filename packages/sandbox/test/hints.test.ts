// What a hint makes of places that no test may touch. Nothing here is opened or connected to.
import { expect, test } from "vitest";
import { lineFor, hintFor } from "../src/cli/hints.js";
import { GrantRecorder } from "../src/cli/learn.js";
import { isNeedless } from "../src/cli/needless.js";

const refused = (permission: string, target: string) => ({ permission, target, allowed: false });
const hint = (permission: string, target: string) =>
  hintFor(refused(permission, target), { couldAllow: () => true });
const onLinux = test.runIf(process.platform === "linux");

onLinux.for([
  ["fs.read", "/"],
  ["fs.read", "/etc"],
  ["fs.read", "/etc/shadow"],
  ["fs.read", "/tmp"],
  ["fs.read", "/*"],
  ["fs.read", "/\n"],
  ["fs.read", "/dev/mem"],
  ["fs.read", "/home/someone-else/notes"],
  ["fs.write", "/tmp/zshA1b2C3"],
  ["fs.write", "/new"],
  ["fs.write", "/etc/profile.d/new.sh"],
  ["fs.write", "/usr/bin/env"],
  ["fs.write", "/usr/local/new"],
  ["fs.write", "/var/spool/cron/new"],
  ["fs.write", "/srv/other/.git/hooks/pre-commit"],
  ["net.connect", "169.254.169.254:80"],
  ["net.connect", "unix:/run/made-up.sock"],
] as const)("%s of %j is left to the user", ([permission, target]) => {
  const found = hint(permission, target);
  expect([!!found.flag, !!found.reason, lineFor([found]).flags]).toEqual([true, true, []]);
});

onLinux("what no flag allows is listed, and an ordinary address is proposed", () => {
  const hints = [hint("net", "UDP"), hint("net.connect", "*:1"), hint("net.connect", "a.test:443")];
  expect(hints[0]).toEqual({ what: "use UDP", reason: "no flag allows this" });
  expect(lineFor(hints).flags).toEqual(["--connect a.test:443"]);
});

onLinux("npm's registry is needless only while npm runs a script", () => {
  const seen = refused("net.connect", "registry.npmjs.org:443");
  const commands = [
    ["npm", "test"],
    ["npm", "install"],
    ["curl", "test"],
  ];
  expect(commands.map((command) => isNeedless(seen, command))).toEqual([true, false, false]);
});

onLinux("a learnt grant writes no system software, and names no terminal", () => {
  const recorder = new GrantRecorder();
  const written = [
    "/usr/lib/made-up/__pycache__/a.pyc",
    "/usr/bin/made-up",
    "/dev/pts/3",
    "/dev/ptmx",
  ];
  for (const target of written) recorder.record({ permission: "fs.write", target, allowed: true });
  recorder.record(refused("net", "UDP"));
  expect(recorder.grant([])).toEqual({
    grant: { version: 1, allow: {} },
    notes: [expect.stringContaining("wrote /usr/bin/made-up"), expect.stringContaining("UDP")],
  });
});
