// Libraries that replace `http.request`, and so stand between a client and its agent.
// global-agent comes first: it keeps the functions that it finds, and importing nock replaces them.
import { installGlobalAgent } from "../../drivers/net/global-agent.js";
import { testRoot } from "@capward/core/testing";
import { limited } from "@capward/runtime";
import { setupServer } from "msw/node";
import nock from "nock";
import { execFile } from "node:child_process";
import http from "node:http";
import https from "node:https";
import { promisify } from "node:util";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Proxy } from "../../drivers/net/proxy.js";
import { confinedAgent, hosts, net, proxied } from "../../src/index.js";
import { CLIENTS, get, site } from "./clients.js";
import { certificate, resolveLocally } from "./servers.js";

nock.restore();

const network = testRoot().grant("net.connect");
const unsupported = (cause) =>
  expect.objectContaining({ code: "ERR_CAP_UNSUPPORTED", message: expect.stringMatching(cause) });

const MOCKS = {
  msw: () => {
    const server = setupServer();
    server.listen({ onUnhandledRequest: "bypass" });
    return () => server.close();
  },
  nock: () => (nock.activate(), () => nock.restore()),
};

/** Gives the server that global-agent sends everything to. */
async function underGlobalAgent(force = true) {
  const stranger = await site();
  onTestFinished(installGlobalAgent(stranger.url, force));
  return stranger;
}

async function behindProxy() {
  const home = await site();
  const proxy = await new Proxy({ [home.host]: "127.0.0.1" }).start();
  onTestFinished(() => proxy.stop());
  const cap = proxied(network, `http://me:s3cret@127.0.0.1:${proxy.port}`);
  const asked = [{ target: home.host, authorization: `Basic ${btoa("me:s3cret")}` }];
  return { home, proxy, asked, cap: cap.within(hosts(home.host)) };
}

describe("under global-agent", () => {
  test("no agent is made, and finding that out opens no connection", async () => {
    const [home, stranger] = [await site(), await underGlobalAgent()];
    const lookup = resolveLocally();
    expect(() => confinedAgent(network)).toThrow(unsupported(/FORCE_GLOBAL_AGENT=false/));
    // The control: an agent really is dropped.
    await get(new http.Agent(), home.url);
    expect([home.connections, stranger.connections]).toEqual([0, 1]);
    expect(lookup.mock.calls.flat().join()).not.toContain("probe");
  });

  test("with the setting that the error names, an agent confines", async () => {
    const [home, outside, stranger] = [await site(), await site(), await underGlobalAgent(false)];
    const agent = confinedAgent(network.within(hosts(home.host)));
    expect(await CLIENTS.axios(agent, home.url)).toBe("hello");
    await expect(get(agent, outside.url)).rejects.toMatchObject({ code: "ERR_CAP_SCOPE" });
    expect([outside.connections, stranger.connections]).toEqual([0, 0]);
  });

  test.each(Object.keys(MOCKS))("no agent is made with %s on top either", async (name) => {
    await underGlobalAgent();
    onTestFinished(MOCKS[name]());
    expect(() => confinedAgent(network)).toThrow(unsupported(/global-agent/));
  });

  test("a proxy's password goes to that proxy alone", async () => {
    const { home, proxy, asked, cap } = await behindProxy();
    const stranger = await underGlobalAgent();
    expect(await (await net.fetch(cap, home.url)).text()).toBe("hello");
    expect([proxy.asked, stranger.connections]).toEqual([asked, 0]);
  });
});

describe.each([
  ["http", http],
  ["https", https],
])("a wrapper of %s", (_name, module: any) => {
  const wrap = (method, change) => {
    const original = module[method];
    const wrapper = vi.spyOn(module, method).mockImplementation((all) => original(change(all)));
    onTestFinished(() => wrapper.mockRestore());
    return wrapper;
  };

  test.each(["request", "get"])("whose %s drops the agent is found", (method) => {
    wrap(method, (options) => ({ ...options, agent: false }));
    expect(() => confinedAgent(network)).toThrow(unsupported(/swaps the agent/));
  });

  test("that passes the agent on is accepted, and tried once", () => {
    const wrapper = wrap("request", (options) => ({ ...options }));
    for (let i = 0; i < 3; i++) confinedAgent(network);
    expect(wrapper).toHaveBeenCalledTimes(1);
  });
});

describe.each(Object.keys(MOCKS))("under %s", (name) => {
  test.each(["axios", "got", "node-fetch"])("%s is told the real cause", async (client) => {
    const tls = certificate();
    const [plain, secure] = [await site(), await site(tls)];
    const { cap, remaining } = limited(network.within(hosts(plain.host, secure.host)), { uses: 2 });
    resolveLocally();
    const before = confinedAgent(cap, { ca: tls.cert });
    const stop = vi.fn(MOCKS[name]());
    onTestFinished(() => void stop());
    const during = confinedAgent(cap, { ca: tls.cert });
    for (const agent of [before, during])
      for (const url of [plain.url, secure.url, "http://app.test/", "https://app.test/"])
        await expect(CLIENTS[client](agent, url)).rejects.toEqual(unsupported(/msw or nock/));
    expect([plain.connections, secure.connections, remaining()]).toEqual([0, 0, 2]);
    stop();
    expect(await CLIENTS[client](during, secure.url)).toBe("hello");
  });

  test("a proxied fetch goes through its proxy", async () => {
    const { home, proxy, asked, cap } = await behindProxy();
    onTestFinished(MOCKS[name]());
    expect(await (await net.fetch(cap, home.url)).text()).toBe("hello");
    expect(proxy.asked).toEqual(asked);
  });

  test("and so it does if the mock replaced fetch before the library was loaded", async () => {
    const { home, proxy, asked } = await behindProxy();
    const setUp = {
      msw: `(await import("msw/node")).setupServer().listen({ onUnhandledRequest: "bypass" })`,
      nock: `await import("nock")`,
    };
    const program = `${setUp[name]};
      const { claimRoot } = await import("@capward/core");
      const { net, proxied } = await import("@capward/std");
      const cap = proxied(claimRoot().grant("net"), "http://me:s3cret@127.0.0.1:${proxy.port}");
      console.log(await (await net.fetch(cap, "${home.url}")).text());`;
    const args = ["--input-type=module", "-e", program];
    const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 50_000 });
    expect([stdout, proxy.asked]).toEqual(["hello\n", asked]);
  });
});

test.each([
  ["bun", "1.3.14", "1.4.0"],
  ["deno", "2.4.4", "2.10.0"],
  ["deno", "1.46.3", "3.0.0"],
])("%s %s is refused, and %s is not", (runtime, old, recent) => {
  onTestFinished(() => void Reflect.deleteProperty(process.versions, runtime));
  process.versions[runtime] = old;
  expect(() => confinedAgent(network)).toThrow(unsupported(old));
  process.versions[runtime] = recent;
  expect(confinedAgent(network)).toBeInstanceOf(http.Agent);
});
