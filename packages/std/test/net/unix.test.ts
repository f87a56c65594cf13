import { allows, combine, defineScope } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { limited, revocable } from "@capward/runtime";
import axios from "axios";
import got from "got";
import { once } from "node:events";
import { existsSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { applyGrant, confinedAgent, hosts, net, unixSockets } from "../../src/index.js";
import { tree } from "../fs/tree.js";
import { get, site } from "./clients.js";

const network = testRoot().grant("net");
const failure = async (emitter) => (await once(emitter, "error"))[0].code;

async function daemon(path = `${tree()}/s`) {
  const server = createServer((_, response) => response.end("hello")).listen(path);
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return path;
}

test.each([
  [[], /list is empty/],
  [[""], /a path/],
  [[["/a"]], /a path/],
  [["/a", { except: [] }], /a path/],
  [["\0name"], /abstract/],
  [["/run/*.sock"], /without "\*"/],
  [[`/${"é".repeat(54)}`], /at most 10\d bytes/],
])("%j is no scope", (paths: any[], message) => {
  expect(() => unixSockets(...paths)).toThrow(message);
});

test("the scope describes itself as written, and admits no host", () => {
  const T = tree();
  symlinkSync("s", `${T}/link`);
  const cap = network.within(unixSockets(`${T}/link`, pathToFileURL(`${T}/b`)));
  expect(String(cap)).toContain(`unixSockets("${T}/link", "${T}/b")`);
  const targets = [`${T}/s`, `${T}/link`, `${T}/b`, `${T}/c`, "localhost:80", undefined];
  expect(targets.filter((target) => allows(cap, "net.connect", target))).toEqual(
    targets.slice(0, 3),
  );
});

test("a path that Node would cut down to a granted one is judged whole", async () => {
  const path = await daemon(`${tree()}/`.padEnd(process.platform === "linux" ? 107 : 103, "s"));
  const cap = network.within(unixSockets(path));
  expect(await get(confinedAgent(cap), "http://localhost/", { socketPath: path })).toBe("hello");
  for (const longer of [`${path}more`, `${path}\0more`, `\0${path}`])
    expect(await failure(net.connect(cap, longer))).toBe("ERR_CAP_SCOPE");
});

test("a port or a handle beside a granted path is refused", async () => {
  const path = `${tree()}/s`;
  const cap = network.within(unixSockets(path));
  for (const more of [{ port: 0 }, { port: undefined }, { handle: {} }]) {
    const server = net.createServer(cap).listen({ path, host: "127.0.0.1", ...more });
    expect([await failure(server), server.listening]).toEqual(["ERR_CAP_SCOPE", false]);
  }
  expect(await failure(net.connect(cap, { path, handle: {} } as any))).toBe("ERR_CAP_SCOPE");
});

test("in a combined capability, the part with the socket pays, and its ending closes it", async () => {
  const path = await daemon();
  const custom = limited(network.within(defineScope("net", () => true)), { uses: 5 });
  const { cap, revoke } = revocable(network.within(unixSockets(path)));
  const own = limited(cap, { uses: 5 });
  const both = combine(custom.cap, own.cap);
  const socket = net.connect(both, path);
  await once(socket, "connect");
  expect([custom.remaining(), own.remaining()]).toEqual([5, 4]);
  revoke();
  expect(await failure(socket)).toBe("ERR_CAP_REVOKED");
  expect(await failure(net.connect(both, path))).toBe("ERR_CAP_REVOKED");
});

test("a revoked server removes its socket", async () => {
  const path = `${tree()}/s`;
  const { cap, revoke } = revocable(network.within(unixSockets(path)));
  const server = net.createHttpServer(cap).listen(path);
  await once(server, "listening");
  expect(existsSync(path)).toBe(true);
  revoke();
  await once(server, "close");
  expect(existsSync(path)).toBe(false);
});

test("axios and got reach a granted socket, and no other", async () => {
  const [own, other, web] = [await daemon(), await daemon(), await site()];
  const agent = confinedAgent(
    combine(network.within(unixSockets(own)), network.within(hosts(web.host))),
  );
  for (const call of [
    async (socketPath) => (await axios.get(web.url, { socketPath, httpAgent: agent })).data,
    (path) =>
      got(`http://unix:${path}:/`, { enableUnixSockets: true, agent: { http: agent } }).text(),
  ]) {
    expect(await call(own)).toBe("hello");
    await expect(call(other)).rejects.toMatchObject({ code: "ERR_CAP_SCOPE" });
  }
  expect(web.connections).toBe(0);
});

test("a grant cannot name a socket, and keeps one only if it allows every target", async () => {
  const path = await daemon();
  const cap = network.within(unixSockets(path));
  expect(() => applyGrant(network, { allow: { net: [path] } })).toThrow(/host pattern/);
  const [kept, lost] = [true as const, ["*"]].map((all) =>
    applyGrant(cap, { allow: { net: all } }),
  );
  await once(net.connect(kept, path), "connect");
  expect(await failure(net.connect(lost, path))).toBe("ERR_CAP_SCOPE");
});
