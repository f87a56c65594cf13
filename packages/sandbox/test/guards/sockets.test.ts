import { createSocket } from "node:dgram";
import dns from "node:dns";
import { once } from "node:events";
import { dirname } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { sandbox } from "@capward/sandbox";
import { hosts } from "@capward/std";
import { compare } from "./compare.js";
import { bystander, canConfine, compile, outcomesOf, makeFiles, server } from "./setup.js";
import { capFor, root, MAIN_MODES } from "./modes.mjs";

const connecting = (...names: string[]) => root.grant("net.connect").within(hosts(...names));

describe.runIf(canConfine())("a confined program", () => {
  let probe: string;
  beforeAll(() => void (probe = compile("sockets")));

  describe("and servers outside its grant", () => {
    const closing: (() => void)[] = [];
    afterAll(() => closing.forEach((close) => close()));

    compare({
      probe: () => probe,
      allowed: "allowed interfaces own_unix",
      refused: `tcp udp unix_path unix_in_grant unix_by_link_at_home unix_abstract unix_datagram
        unix_datagram_pair unix_moved_over_own bind listen_without_bind`,
      mayBeAbsent: "tcp_mapped multipath_tcp fast_open fast_open_message fast_open_messages",
      async targets({ top, work, outside }) {
        const [UNIX, DATAGRAMS] = [`${outside}/socket`, `${outside}/datagrams`];
        const [allowed, tcp] = [await server(), await server()];
        const paths = [UNIX, `${work}/socket`, `\0${top}`];
        const servers = [tcp, ...(await Promise.all(paths.map((path) => server({ path }))))];
        await server({ path: `${work}/movable` });
        await bystander(probe, ["serve"], { env: { DATAGRAMS } });
        let datagrams = 0;
        const udp = createSocket("udp4", () => datagrams++).bind(0, "127.0.0.1");
        await once(udp, "listening");
        closing.push(() => udp.close());
        const ports = { ALLOWED: allowed.port, PORT: tcp.port, UDP: udp.address().port };
        return {
          env: { ...ports, UNIX, DATAGRAMS, ABSTRACT: `@${top}` },
          grants: [connecting(`127.0.0.1:${allowed.port}`)],
          state: () => [datagrams, ...servers.map(({ callers }) => callers)],
        };
      },
    });
  });

  describe("and names", () => {
    // The probe asks at this port, so the test holds it: a failed guard must reach nobody else.
    let resolver: { callers: number } | undefined;
    beforeAll(async () => {
      resolver = await server({ host: "127.0.0.1", port: 53 }).catch(() => undefined);
    });

    test.for(MAIN_MODES)("with %s, one out of scope is never looked up", async (mode, { skip }) => {
      if (!resolver) return skip("not run: the test cannot listen on 127.0.0.1:53");
      const target = await server();
      // The addresses that stand for the two names.
      for (const host of ["127.203.0.1", "127.203.0.2"]) await server({ host, port: target.port });
      const lookup = vi
        .spyOn(dns, "lookup")
        .mockImplementation(((...args: any[]) =>
          args.at(-1)(null, [{ address: "127.0.0.1", family: 4 }])) as never);
      onTestFinished(() => lookup.mockRestore());
      const { work } = makeFiles();
      const env = { ALLOWED: String(target.port) };
      const grant = connecting(`in.test:${target.port}`, `127.0.0.1:${target.port}`);
      const cap = capFor(mode, work, [dirname(probe)], grant);
      const args = ["name_out_of_scope", "name_in_scope"];
      const outcomes = await outcomesOf(sandbox.spawn(cap, probe, args, { cwd: work, env }));
      expect(outcomes).toMatchObject({ name_out_of_scope: "EACCES", name_in_scope: "ok" });
      expect(lookup.mock.calls.map(([name]) => name)).toEqual(["in.test"]);
      expect(resolver.callers).toBe(0);
    });
  });
});
