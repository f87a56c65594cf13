import { once } from "node:events";
import { readFileSync, readSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { inspect, promisify } from "node:util";
import { env, envVars, fs, guard, limited, revocable, Rights, startUse } from "capward";
import { testRoot } from "capward/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { outcome } from "./outcome.js";
import { workspace } from "./workspace.js";

const laidOpen = (value) =>
  inspect(value, { showHidden: true, depth: null, getters: true, customInspect: false });

test("a capability describes itself, and has no property that leads to its parent", () => {
  const { cap } = limited(revocable(testRoot().grant("db", "fs")).cap.narrow("db.read"), {
    uses: 1,
  });
  expect(inspect(cap)).toBe("Cap<db.read (revocable, limited)>");
  expect(Reflect.ownKeys(cap)).toEqual([]);
  expect(Reflect.ownKeys(startUse(cap))).toEqual([]);
  expect(laidOpen(cap)).not.toMatch(/\bfs\b|revo/);
});

test("a guard does not show its value", () => {
  const { guarded } = guard("hidden value", Rights.READ);
  expect(laidOpen(guarded) + JSON.stringify(guarded)).not.toContain("hidden value");
});

test("a refusal shows neither where a link led nor whether anything is there", async () => {
  const { cap, area, outside } = workspace();
  const refusal = async (name, destination) => {
    symlinkSync(destination, join(area, name));
    const error = await fs.readFile(cap, join(area, name)).catch((thrown) => thrown);
    expect(error.code).toBe("ERR_CAP_SCOPE");
    expect(laidOpen(error)).not.toContain("closed.txt");
    return error.message.replace(name, "");
  };
  expect(await refusal("to-present", outside)).toBe(
    await refusal("to-absent", `${outside}.absent`),
  );
});

test("a refusal shows no environment value", () => {
  vi.stubEnv("MISUSE_SETTING", "hidden value");
  onTestFinished(() => void vi.unstubAllEnvs());
  const cap = testRoot().grant("env.read").within(envVars("LANG"));
  expect(() => env.get(cap, "MISUSE_SETTING")).toThrow(
    expect.toSatisfy(
      (error) => error.code === "ERR_CAP_SCOPE" && !laidOpen(error).includes("hidden value"),
    ),
  );
});

test("a refusal cannot move the cursor or start a log line", async () => {
  const { cap, outside } = workspace();
  const error = await fs.readFile(cap, `${outside}\n\u001b[2J`).catch((thrown) => thrown);
  expect(error.message).toContain("closed.txt\\u000a\\u001b[2J");
});

test("the functions and the number inside a stream reach nothing more", async () => {
  const { cap, inside, outside } = workspace();
  const stream = fs.createReadStream(cap, inside);
  onTestFinished(() => void stream.destroy());
  await once(stream, "ready");
  const inner = Object.getOwnPropertySymbols(stream)
    .map((key) => stream[key])
    .find((value) => value?.open);

  expect(outcome(() => readSync(stream.fd, Buffer.alloc(1)))).toBe("EBADF");
  expect(Object.keys(inner).sort()).toEqual(["close", "fsync", "open", "read", "write", "writev"]);
  const bytes = Buffer.alloc(16);
  const read = (fd) => promisify(inner.read)(fd, bytes, 0, 16, 0);
  await expect(read(0)).rejects.toMatchObject({ code: "ERR_CAP_SCOPE" });
  await expect(promisify(inner.write)(stream.fd, Buffer.from("changed"))).rejects.toThrow();

  const opened = vi.fn();
  inner.open(outside, "r", 0o666, opened);
  inner.open(inside, "w", 0o666, opened);
  expect(bytes.toString("utf8", 0, await read(stream.fd))).toBe("open");
  expect(opened).not.toHaveBeenCalled();
  expect(readFileSync(inside, "utf8")).toBe("open");
});

test("a capability that a scope of another family emptied says so, without naming the scope", () => {
  const { area } = workspace();
  const read = (cap) => () => fs.readFileSync(cap, join(area, "a"));
  const emptied = testRoot().grant("fs").within(envVars("HIDDEN"));
  expect(read(emptied)).toThrow(/holds nothing at all.*a scope of another family/);
  expect(read(emptied)).not.toThrow(/HIDDEN/);
  expect(read(testRoot().grant("env"))).toThrow(/Pass one that holds this permission\.$/);
});
