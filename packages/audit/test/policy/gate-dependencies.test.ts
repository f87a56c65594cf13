import { describe, expect, test } from "vitest";
import { BROKEN, FETCHES, folder, run } from "../cli/run.js";
import { change, dep, newAfter, saved, SPAWNS } from "./gate.js";

const DEPS = " --include-deps";
const app = {
  "package.json": { name: "app", dependencies: { kit: "1" } },
  "index.js": 'import "kit";',
};
const script = (postinstall) => ({ scripts: { postinstall } });

describe("an upgrade", () => {
  const index = 'import "./dep-1.js";';
  const files = { "index.js": index, "dep-1.js": FETCHES, "odd-1.js": BROKEN, "test/a.js": SPAWNS };
  const before = { ...app, ...dep("kit", files, script("node a.js")) };
  const kit = (more, command = "node a.js") => dep("kit", more, script(command));

  test.each<any>([
    [
      "renames a chunk and uses a permission more often",
      kit({
        "index.js": 'import "./dep-2.js";',
        "dep-1.js": null,
        "dep-2.js": `${FETCHES} export const open = () => new WebSocket(a);`,
      }),
      [],
    ],
    ["renames a skipped file", kit({ "odd-1.js": null, "odd-2.js": BROKEN }), []],
    ["adds a test", kit({ "test/b.js": "eval(a);", "test/c.js": BROKEN }), []],
    ["adds a skipped file", kit({ "odd-2.js": BROKEN }), ["kit/odd-2.js skipped"]],
    // A package that starts processes may run any of its files.
    [
      "adds a permission",
      kit({ "dep-1.js": SPAWNS }),
      ["kit/dep-1.js:2 process.spawn", "kit/odd-1.js skipped"],
    ],
    [
      "loads its test",
      kit({ "index.js": `${index} import "./test/a.js";` }),
      ["kit/test/a.js:2 process.spawn", "kit/odd-1.js skipped"],
    ],
    ["changes its install command", kit({}, "node b.js"), ["kit/package.json:5 install-script"]],
    ["brings a harmless package", dep("pad", { "index.js": "" }), []],
    [
      "brings a package that can do something",
      dep("net2", { "index.js": FETCHES }),
      ["net2/index.js:1 net.connect"],
    ],
  ])("that %s", async (_, changes, fresh) => {
    expect(await newAfter(before, changes, DEPS)).toEqual(fresh);
  });

  test("that starts to load a file of the baseline is new, in a development tool too", async () => {
    const tool = {
      "package.json": { devDependencies: { kit: "1" } },
      ...dep("kit", { "index.js": "", "spare.js": SPAWNS }),
    };
    expect(await newAfter(tool, dep("kit", { "index.js": 'import "./spare.js";' }), DEPS)).toEqual([
      "kit/spare.js:2 process.spawn",
    ]);
  });

  test("shows the new command as text", async () => {
    const root = folder(before);
    await run(root, `init${DEPS}`);
    const { stdout } = await run(change(root, kit({}, "node b.js\x1b[2J")), "audit --diff");
    expect(stdout).toContain("scripts.postinstall: node b.js");
    expect(stdout).not.toContain("\x1b");
  });
});

describe("another platform", () => {
  const optionalDependencies = { "kit-mac": "1.0.0", "kit-linux": "1.0.0" };
  const loader = { "index.js": 'try { require("kit-mac"); } catch { require("kit-linux"); }' };
  const binary = (os, more = {}, manifest = {}) =>
    dep(
      `kit-${os}`,
      { "index.js": `require("./${os}.node");`, [`${os}.node`]: "", ...more },
      { os: [os], ...manifest },
    );
  const mac = { ...app, ...dep("kit", loader, { optionalDependencies }), ...binary("mac") };
  const linux = (more?, manifest?) => ({
    "node_modules/kit-mac": null,
    ...binary("linux", more, manifest),
  });

  test.each(["", DEPS])("passes from the same lock file%s", async (flags) => {
    expect(await newAfter(mac, linux({ "more.js": FETCHES }), flags)).toEqual([]);
  });

  test.each(["", DEPS])("passes with a package that had no counterpart%s", async (flags) => {
    const bare = { ...app, ...dep("kit", loader, { optionalDependencies }) };
    expect(await newAfter(bare, binary("linux"), flags)).toEqual([]);
  });

  test.each<any>([
    ["an install script", linux({}, script("x")), "kit-linux/package.json:8 install-script"],
    [
      "a later version that does more",
      linux({ "more.js": FETCHES }, { version: "1.0.1" }),
      "kit-linux/more.js:1 net.connect",
    ],
    ["a package for every platform", linux({}, { os: undefined }), "kit-linux/linux.node:1 native"],
    [
      "another package under that name",
      linux({}, { name: "other" }),
      "kit-linux/linux.node:1 native",
    ],
    [
      "a package that the parent has only now asked for",
      {
        ...dep(
          "kit",
          {},
          { optionalDependencies: { ...optionalDependencies, "kit-bsd": "1.0.0" } },
        ),
        ...binary("bsd"),
      },
      "kit-bsd/bsd.node:1 native",
    ],
    [
      "a package whose parent is new",
      { "node_modules/kit": null, ...dep("other", {}, { optionalDependencies }), ...linux() },
      "kit-linux/linux.node:1 native",
    ],
  ])("does not excuse %s", async (_, changes, fresh) => {
    expect(await newAfter(mac, changes, DEPS)).toContain(fresh);
  });

  test("saving there keeps what this one accepted", async () => {
    const root = folder({ ...mac, ...binary("mac", {}, script("mac only")) });
    await run(root, `init${DEPS}`);
    await run(change(root, linux()), "audit --baseline");
    expect(saved(root)).toContain('"command":"mac only"');
  });
});
