import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { isMainThread, parentPort } from "node:worker_threads";
import { allows, claimRoot, env, envVars, hosts, net, programs, startWorker, subprocess, takeCaps } from "capward";

if (isMainThread) {
  const root = claimRoot();
  const server = net.createHttpServer(root.grant("net.listen"), (_, response) => response.end("pong"));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const client = root.grant("net.connect").within(hosts(host));
  console.log(await (await net.fetch(client, `http://${host}/`)).text(), allows(client, "net.connect", "example.com:443"));
  server.close();
  server.closeAllConnections();

  const node = root.grant("process.spawn").within(programs(process.execPath));
  console.log((await subprocess.execFile(node, process.execPath, ["-p", "String(6 * 7)"])).stdout.trim());

  const settings = root.grant("env").within(envVars("SHOP_*"));
  env.set(settings, "SHOP_NAME", "corner");
  const worker = startWorker(root.grant("process.thread"), new URL(import.meta.url), { caps: { settings: settings.narrow("env.read") } });
  console.log(env.get(settings, "SHOP_NAME"), (await once(worker, "message"))[0]);
} else {
  const { settings } = takeCaps({ settings: "env.read" });
  parentPort?.postMessage(["SHOP_NAME", "PATH"].map((name) => allows(settings, "env.read", name)).join());
}
