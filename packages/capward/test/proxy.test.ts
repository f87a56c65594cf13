import { once } from "node:events";
import { createServer } from "node:http";
import { combine, hosts, proxied, sandbox, startWorker } from "capward";
import { testRoot } from "capward/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { listen } from "../../std/drivers/net/loopback.js";
import { Proxy } from "../../std/drivers/net/proxy.js";

vi.setConfig({ testTimeout: 60_000 });
const root = testRoot();

async function world() {
  const seen = { connections: 0 };
  const server = createServer((_request, response) => response.end("hello"));
  const host = `127.0.0.1:${await listen(server.on("connection", () => seen.connections++))}`;
  const proxy = await new Proxy({ [host]: "127.0.0.1" }).start();
  onTestFinished(() => (proxy.stop(), server.close().closeAllConnections()));
  const network = root.grant("net.connect");
  const cap = proxied(network, `http://me:pw@127.0.0.1:${proxy.port}`).within(hosts(host));
  return { seen, host, proxy, cap, direct: network.within(hosts(host)) };
}

test("a worker uses the proxy, and cannot connect directly", async () => {
  const { seen, host, proxy, cap } = await world();
  const worker = startWorker(
    root.grant("process.thread"),
    new URL("./fixtures/proxied-worker.mjs", import.meta.url),
    { caps: { cap }, workerData: { url: `http://${host}/` } },
  );
  expect((await once(worker, "message"))[0]).toEqual(["hello", "ERR_CAP_SCOPE"]);
  expect(proxy.asked).toEqual([{ target: host, authorization: `Basic ${btoa("me:pw")}` }]);
  expect(seen.connections).toBe(1);
});

test("a confined child reaches the target only through the proxy, and not the proxy itself", async ({
  skip,
}) => {
  if (!sandbox.support().supported) skip();
  const { seen, host, proxy, cap, direct } = await world();
  const program = `require("net").connect(process.argv[1], "127.0.0.1")
    .on("connect", function () { console.log("connected"); this.destroy(); })
    .on("error", () => console.log("refused"))`;
  const attempt = async (network, port) => {
    const held: any = combine(root.grant("process.spawn.confined"), network);
    return (await sandbox.execFile(held, process.execPath, ["-e", program, `${port}`])).stdout;
  };
  const port = host.split(":")[1];
  expect(await attempt(cap, proxy.port)).toBe("refused\n");
  expect([seen.connections, proxy.connections]).toEqual([0, 0]);
  expect(await attempt(cap, port)).toBe("connected\n");
  expect(proxy.asked).toEqual([{ target: host, authorization: `Basic ${btoa("me:pw")}` }]);
  await expect.poll(() => seen.connections).toBe(1);
  expect(await attempt(direct, port)).toBe("connected\n");
  expect(proxy.connections).toBe(1);
});
