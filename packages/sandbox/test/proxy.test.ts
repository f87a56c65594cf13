import { execFile } from "node:child_process";
import dns from "node:dns";
import { once } from "node:events";
import { createServer, type AddressInfo, type Socket } from "node:net";
import { combine } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { revocable } from "@capward/runtime";
import { sandbox } from "@capward/sandbox";
import { hosts, proxied } from "@capward/std";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { commandIn } from "./network-setup.js";
import { canConfine, copyPackages, USERS } from "./programs/setup.js";

vi.setConfig({ testTimeout: 60_000 });

/** Sends a word to each `host:port`, stops writing, and prints all that came back. */
const CLIENT = `
  const ask = ([, host, port]) => new Promise((done) => {
    let all = "";
    net.connect({ host, port, autoSelectFamily: false }).on("error", (error) => done(error.code))
      .on("data", (data) => (all += data)).on("end", () => done(all)).end("ping");
  });
  (async () => { for (const to of process.argv.slice(1)) console.log(await ask(/(.*):(.*)/.exec(to))); })();`;

async function listening(serve: (socket: Socket) => void) {
  const sockets = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    sockets.add(socket.on("error", () => {}));
    serve(socket);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => (server.close(), sockets.forEach((socket) => socket.destroy())));
  return { sockets, at: `127.0.0.1:${(server.address() as AddressInfo).port}` };
}

/** A proxy that plays every target itself: it greets with its answer, and echoes after the end. */
async function proxy() {
  const heads: string[] = [];
  const { sockets, at } = await listening((socket) =>
    socket.once("data", (head) => {
      heads.push(String(head));
      if (head.includes("down.test")) return void socket.end("HTTP/1.1 502 No\r\n\r\n");
      socket.write("HTTP/1.1 200 OK\r\n\r\nhello ");
      let heard = "";
      socket.on("data", (data) => (heard += data)).on("end", () => socket.end(heard));
    }),
  );
  const targets = () => heads.map((head) => head.split(" ")[1]);
  return { sockets, at, heads, targets, url: `http://user:sesame@${at}` };
}

describe.runIf(canConfine())("a proxy", () => {
  const top = copyPackages();
  const root = testRoot();
  const starter = root.grant("process.spawn.confined");

  test("carries a child's connections in scope, and nothing goes round it", async () => {
    const [gate, target] = [await proxy(), await listening((socket) => socket.end("direct"))];
    const lookup = vi
      .spyOn(dns, "lookup")
      .mockImplementation(((...args: any[]) =>
        args.at(-1)(new Error("no lookup is expected"))) as never);
    onTestFinished(() => lookup.mockRestore());
    const network = proxied(root.grant("net.connect"), gate.url).within(
      hosts("in.test:22", "down.test", "127.0.0.1"),
    );
    const mapped = `::ffff:${target.at}`;
    const places = ["in.test:22", "in.test:23", "out.test:22", "down.test:1", gate.at];
    const args = ["-e", CLIENT, ...places, target.at, mapped];
    const { stdout } = await sandbox.execFile(combine(starter, network), process.execPath, args);
    const [echo, refused] = ["hello ping", "EACCES"];
    const answers = [echo, refused, refused, "ECONNREFUSED", refused, echo, echo];
    expect(stdout.trim().split("\n")).toEqual(answers);
    expect(gate.targets()).toEqual(["in.test:22", "down.test:1", target.at, target.at]);
    expect(gate.heads[0]).toContain(`Basic ${btoa("user:sesame")}`);
    expect([gate.sockets.size, target.sockets.size, lookup.mock.calls]).toEqual([4, 0, []]);

    const control = execFile(process.execPath, ["-e", CLIENT, target.at]);
    expect((await control.stdout!.toArray()).join("")).toBe("direct\n");
  });

  test("has a bounded number of tunnels, which a revocation cuts", async () => {
    const gate = await proxy();
    const { cap, revoke } = revocable(proxied(root.grant("net.connect"), gate.url));
    const script = `
      let count = 0;
      const more = () => net.connect(1, "127.0.0.2", () => (count++, more()))
        .on("error", (error) => console.log(count + " " + error.code));
      more(); setInterval(() => {}, 1000);`;
    const child = sandbox.spawn(combine(starter, cap), process.execPath, ["-e", script]);
    const closed = new Promise((done) => child.on("error", () => {}).on("close", done));
    expect(String(await once(child.stdout!, "data"))).toBe("256 EAGAIN\n");
    const ends = [...gate.sockets].map((socket) => new Promise((done) => socket.on("close", done)));
    expect(ends).toHaveLength(256);
    revoke();
    await Promise.all([closed, ...ends]);
  });

  describe.each(USERS)("named by --proxy, for %s", (user) => {
    test("is used, and its password is in no command line or variable", async () => {
      const gate = await proxy();
      const spy = `console.log(fs.readFileSync("/proc/" + process.ppid + "/cmdline", "utf8"), process.env);`;
      const flags = ["--proxy", gate.url, "--connect", "in.test:22"];
      const { stdout } = await commandIn(top, user).node(
        flags,
        spy + CLIENT,
        "in.test:22",
        gate.at,
      );
      expect(stdout).toMatch(/^capward run.*hello ping\nEACCES\n$/s);
      expect(stdout).not.toContain("sesame");
      expect(gate.targets()).toEqual(["in.test:22"]);
    });
  });

  test("comes from a variable where a command line would show its password", async () => {
    const gate = await proxy();
    const { run, node } = commandIn(top, USERS[0], { PROXY: gate.url });
    const shown = await run(["--proxy", gate.url, "true"], ["sh", "-c", '"$@"; true', "sh"]);
    expect(shown.stderr).toMatch(/could read the proxy's password.*--proxy env:NAME/);
    const passed = await run(["--proxy", "env:PROXY", "--env", "PROXY", "true"]);
    expect(passed.stderr).toContain("password in the variable PROXY");
    expect(shown.stderr + passed.stderr).not.toContain("sesame");
    const flags = ["--proxy", "env:PROXY", "--connect", "in.test"];
    expect((await node(flags, CLIENT, "in.test:22")).stdout).toBe("hello ping\n");
  });
});
