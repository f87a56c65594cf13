import { once } from "node:events";
import { existsSync } from "node:fs";
import { testRoot } from "@capward/core/testing";
import { describe, expect, test } from "vitest";
import { start } from "../src/start.js";
import { canConfine, server, temporary } from "./guards/setup.js";

const PYTHON = "/usr/bin/python3";

async function refusalsOf(script: string): Promise<string[]> {
  const seen: string[] = [];
  const cap = testRoot().grant("fs.read", "net", "process.spawn.confined");
  const program = `from socket import *\ntry: ${script}\nexcept PermissionError: pass`;
  const observe = (one) => {
    if (!one.allowed && one.permission.startsWith("net"))
      seen.push(`${one.permission} ${one.target}`);
  };
  const watcher = { observe, hearsAll: false };
  const child = start(cap, PYTHON, ["-c", program], { stdio: "ignore" }, watcher);
  expect(await once(child, "close")).toEqual([0, null]);
  return seen;
}

describe.runIf(canConfine() && existsSync(PYTHON))("a refused socket is observed", () => {
  test("by its kind", async () => {
    expect(await refusalsOf("socket(AF_INET, SOCK_DGRAM)")).toEqual(["net UDP"]);
    expect(await refusalsOf("socket(AF_UNIX, SOCK_DGRAM)")).toEqual(["net a Unix datagram socket"]);
    expect(await refusalsOf("import ctypes; ctypes.CDLL(None).socket(2, 2, 0)")).toEqual([
      "net UDP or a list of network interfaces",
    ]);
  });

  test("by its path", async () => {
    const path = `${temporary()}/s`;
    await server({ path });
    const refusals = await refusalsOf(`socket(AF_UNIX).connect("${path}")`);
    expect(refusals).toEqual([`net.connect unix:${path}`]);
  });

  // With no host there are two addresses, which the resolver sorts by opening UDP sockets.
  test.runIf(process.arch === "x64")("but not if it is the resolver's own", async () => {
    expect(await refusalsOf("assert len(getaddrinfo(None, 1, type=SOCK_STREAM)) > 1")).toEqual([]);
  });
});
