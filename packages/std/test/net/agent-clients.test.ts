import { testRoot } from "@capward/core/testing";
import { limited, revocable } from "@capward/runtime";
import axios from "axios";
import got from "got";
import { once } from "node:events";
import WebSocket from "ws";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { confinedAgent, confinedFetch, hosts } from "../../src/index.js";
import { CLIENTS, site } from "./clients.js";
import { certificate } from "./servers.js";

const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 5 });

async function setUp(isSecure) {
  const tls = certificate();
  const [own, other] = isSecure ? [tls, undefined] : [undefined, tls];
  const [home, across, outside] = [await site(own), await site(other), await site(own)];
  const scoped = testRoot().grant("net.connect").within(hosts(home.host, across.host));
  const { cap: live, revoke } = revocable(scoped);
  const { cap, remaining } = limited(live, { uses: 10 });
  const agent = confinedAgent(cap, { ca: tls.cert });
  onTestFinished(() => agent.destroy());
  return { home, across, outside, agent, revoke, used: () => 10 - remaining() };
}

describe.each(Object.entries(CLIENTS))("%s", (_name, call) => {
  describe.each([
    ["HTTP", false],
    ["HTTPS", true],
  ])("over %s", (_protocol, isSecure) => {
    test("reaches a host in scope", async () => {
      const { home, agent, used } = await setUp(isSecure);
      expect(await call(agent, home.url)).toBe("hello");
      expect(used()).toBe(1);
    });

    test("is refused another, with no connection and no charge", async () => {
      const { outside, agent, used } = await setUp(isSecure);
      await expect(call(agent, outside.url)).rejects.toMatchObject({ code: "ERR_CAP_SCOPE" });
      expect([outside.connections, used()]).toEqual([0, 0]);
    });

    test("follows a redirect in scope to the other protocol, as a second use", async () => {
      const { home, across, agent, used } = await setUp(isSecure);
      expect(await call(agent, `${home.url}/to?${across.url}/`)).toBe("hello");
      expect([across.seen.length, used()]).toEqual([1, 2]);
    });

    test("is refused a redirect out of scope", async () => {
      const { home, outside, agent } = await setUp(isSecure);
      await expect(call(agent, `${home.url}/to?${outside.url}/`)).rejects.toMatchObject({
        code: "ERR_CAP_SCOPE",
      });
      expect([home.seen.length, outside.connections]).toEqual([1, 0]);
    });

    test.each(["/silent", "/half"])("is cut by revocation during %s", async (path) => {
      const { home, agent, revoke } = await setUp(isSecure);
      const result = call(agent, home.url + path);
      await until(() => expect(home.seen).toHaveLength(1));
      const [socket]: any = Object.values(agent.sockets).flat();
      // An upgraded socket has left the pool.
      if (path === "/half" && socket)
        await until(() => expect(socket._httpMessage?.res ?? !socket._httpMessage).toBeTruthy());
      revoke();
      await expect(result).rejects.toMatchObject({ code: "ERR_CAP_REVOKED" });
      await until(() => expect(home.open.size).toBe(0));
      await expect(call(agent, home.url)).rejects.toMatchObject({ code: "ERR_CAP_REVOKED" });
      expect(home.connections).toBe(1);
    });
  });
});

describe.each([false, true])("axios with a proxy variable, HTTPS %s", (isSecure) => {
  test("is refused, and does not reach the proxy", async () => {
    const { home, agent } = await setUp(isSecure);
    const proxy = await site();
    for (const name of ["http_proxy", "https_proxy"]) vi.stubEnv(name, proxy.url);
    for (const name of ["no_proxy", "NO_PROXY", "npm_config_no_proxy"]) vi.stubEnv(name, "");
    onTestFinished(() => void vi.unstubAllEnvs());
    await expect(
      axios.get(home.url, { httpAgent: agent, httpsAgent: agent }),
    ).rejects.toMatchObject({ code: "ERR_CAP_SCOPE" });
    expect(await CLIENTS.axios(agent, home.url)).toBe("hello");
    expect(proxy.connections).toBe(0);
  });
});

test("an error of axios, which holds the agent, can be serialized", async () => {
  const { outside, agent } = await setUp(false);
  const error = await CLIENTS.axios(agent, outside.url).catch((caught) => caught);
  expect(JSON.parse(JSON.stringify(error)).code).toBe("ERR_CAP_SCOPE");
});

test("each retry of got is a use", async () => {
  const { home, agent, used } = await setUp(false);
  home.server.removeAllListeners("request");
  home.server.on("request", (_, response) => response.writeHead(503).end());
  const retry = { limit: 2, backoffLimit: 1, noise: 0 };
  await expect(got(home.url, { agent: { http: agent }, retry })).rejects.toThrow("503");
  expect(used()).toBe(3);
});

test("ws shows a revocation as an abnormal close", async () => {
  const { home, agent, revoke } = await setUp(false);
  const socket = new WebSocket(`ws://${home.host}/half`, { agent });
  await once(socket, "open");
  revoke();
  expect((await once(socket, "close"))[0]).toBe(1006);
});

test("the fetch adapter of axios is confined by confinedFetch", async () => {
  const [home, outside] = [await site(), await site()];
  const fetch = confinedFetch(testRoot().grant("net.connect").within(hosts(home.host)));
  const client = axios.create({ adapter: "fetch", env: { fetch } });
  expect((await client.get(home.url)).data).toBe("hello");
  await expect(client.get(`${home.url}/to?${outside.url}`)).rejects.toThrow(/refused/);
  expect(outside.connections).toBe(0);
});
