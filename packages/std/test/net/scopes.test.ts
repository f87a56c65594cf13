// Decisions alone: nothing here opens a socket or looks up a name.
import { BlockList } from "node:net";
import { allows, startUse } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { hosts, publicHosts } from "../../src/index.js";

const network = testRoot().grant("net");
const admits = (pattern, target) => allows(network.within(hosts(pattern)), "net.connect", target);
const seeded = { seed: 1, numRuns: 300 };

test.each([
  ["example.com", "EXAMPLE.com.:8080"],
  ["Example.COM.:443", "example.com:443"],
  ["bücher.example", "xn--bcher-kva.example:80"],
  ["*.example.com", "a.b.example.com:1"],
  ["*:443", "anything.test:443"],
  ["[::1]:80", "[0:0:0:0:0:0:0:1]:80"],
  ["::1", "[::1]:80"],
  ["127.0.0.1", "2130706433:80"],
  ["127.0.0.1", "0x7f.1:80"],
  ["127.0.0.1", "0177.0.0.1.:80"],
  ["127.0.0.1", "[::ffff:7f00:1]:80"],
  ["10.0.0.0/8:80", "10.9.8.7:80"],
  ["[fd00::/8]:80", "[fd12::1]:80"],
  ["fd00::/8", "[fd12::1]:80"],
  ["::ffff:10.0.0.0/104", "10.1.1.1:1"],
  ["my_service", "my_service:80"],
  ["example.com", "example.com"],
])("%s admits %s", (pattern, target) => expect(admits(pattern, target)).toBe(true));

test.each([
  ...[
    "example.com.evil.test:80",
    "example.com@evil.test:80",
    "evil.test#example.com:80",
    "example.com/x:80",
    "example.com\0.evil.test:80",
    "exam\tple.com:80",
    "%65xample.com:80",
    "notexample.com:80",
    "a.example.com:80",
    "example.com:x",
    "example.com:80:80",
    "",
  ].map((target) => ["example.com", target]),
  ["example.com:443", "example.com:80"],
  ["example.com:443", "example.com"],
  ["*.example.com", "example.com:80"],
  ["*.example.com", "badexample.com:80"],
  ["10.0.0.0/8", "11.0.0.0:80"],
  ["10.0.0.0/8", "10.example.com:80"],
  ["::/0", "10.0.0.1:80"],
  ["127.0.0.1", "localhost:80"],
  ["::1", "[::1%lo]:80"],
  ["*", "/run/app.sock"],
])("%s refuses %j", (pattern, target) => expect(admits(pattern, target)).toBe(false));

test.each<any>([
  "",
  " a",
  "a b",
  "https://example.com",
  "example.com/",
  "a:",
  "a:65536",
  "a:-1",
  "a:*",
  "*.",
  "*a.com",
  "a.*.com",
  "*.1.2.3.4",
  "a..b",
  "[::1",
  "[::1]x",
  "[a.com]",
  "1.2.3.4/33",
  "10/8",
  "::/129",
  "a.com/8",
  "1.2.3.4.5",
  "u@a.com",
  80,
  undefined,
])("%j is malformed", (pattern) =>
  expect(() => hosts(pattern)).toThrow(expect.objectContaining({ code: "ERR_CAP_ARGUMENT" })),
);

const open = network.within(publicHosts());
const resolvingTo = (address) =>
  startUse(open).allows({ permission: "net.connect", target: "app.test:80", facts: { address } });

test.each([
  "0.0.0.0",
  "0.1.2.3",
  "10.0.0.1",
  "100.64.0.1",
  "127.0.0.1",
  "169.254.169.254",
  "172.31.0.1",
  "192.0.0.1",
  "192.0.2.1",
  "192.168.0.1",
  "198.18.0.1",
  "203.0.113.1",
  "224.0.0.1",
  "240.0.0.1",
  "255.255.255.255",
  "::",
  "::1",
  "::127.0.0.1",
  "::ffff:10.0.0.1",
  "64:ff9b::a00:1",
  "64:ff9b:1::1",
  "100::1",
  "2001::1",
  "2001:db8::1",
  "2002:7f00:1::",
  "3fff::1",
  "fc00::1",
  "fe80::1",
  "fec0::1",
  "ff02::1",
])("publicHosts refuses %s, given or resolved", (address) => {
  expect([
    allows(open, "net.connect", address.includes(":") ? `[${address}]:80` : `${address}:80`),
    resolvingTo(address),
  ]).toEqual([false, false]);
});

test("publicHosts admits public addresses, and names until they resolve", () => {
  expect(["1.1.1.1", "172.32.0.1", "2606:4700::1", "64:ff9b::101:101"].every(resolvingTo)).toBe(
    true,
  );
  expect(
    ["example.com:443", "LOCALHOST.:80", "a.localhost:80", "0x7f000001:80"].map((t) =>
      allows(open, "net.connect", t),
    ),
  ).toEqual([true, false, false, false]);
});

test("a range admits what Node's BlockList says that it holds", () => {
  const dotted = (n) => [24, 16, 8, 0].map((shift) => (n >>> shift) & 255).join(".");
  const word = fc.integer({ min: 0, max: 2 ** 32 - 1 });
  fc.assert(
    fc.property(word, fc.nat(32), fc.nat(31), (base, bits, flipped) => {
      const list = new BlockList();
      list.addSubnet(dotted(base), bits);
      const near = (base ^ (1 << flipped)) >>> 0;
      for (const spelling of [
        dotted(near),
        String(near),
        `0x${near.toString(16)}`,
        `[::ffff:${dotted(near)}]`,
      ]) {
        expect(admits(`${dotted(base)}/${bits}`, `${spelling}:80`)).toBe(list.check(dotted(near)));
      }
    }),
    seeded,
  );
});

test("a name admits its own spellings, and no longer name", () => {
  fc.assert(
    fc.property(fc.domain(), fc.nat(65_535), fc.domain(), (name, port, other) => {
      fc.pre(
        URL.canParse(`http://${name}`) &&
          name.length + other.length < 250 &&
          URL.canParse(`http://${other}`),
      );
      expect(admits(`${name}:${port}`, `${name.toUpperCase()}.:${port}`)).toBe(true);
      expect(
        [`${name}.${other}`, `${other}.${name}`, `${name}@${other}`].some((host) =>
          admits(name, `${host}:${port}`),
        ),
      ).toBe(false);
      expect(admits(`*.${name}`, `${other}.${name}:${port}`)).toBe(true);
    }),
    seeded,
  );
});

test("fuzz: a pattern is made or refused, and a plain one admits only the host that a URL would reach", () => {
  const pieces = fc.constantFrom(
    "a",
    "B",
    "1",
    "0x",
    "255",
    ".",
    ".",
    ":",
    "::",
    "[",
    "]",
    "/",
    "*",
    "@",
    "%",
    "#",
    " ",
    "\0",
    "é",
    "。",
    "／",
    "：",
    "\u00ad",
    "ffff",
    "-",
  );
  const text = fc.array(pieces, { maxLength: 7 }).map((parts) => parts.join(""));
  const reached = (host) => new URL(`http://${host}`).hostname.replace(/\.$/, "");
  let made = 0;
  fc.assert(
    fc.property(text, text, (pattern, target) => {
      try {
        hosts(pattern);
      } catch (error) {
        expect(error).toMatchObject({ code: "ERR_CAP_ARGUMENT" });
        return;
      }
      made++;
      if (/[*/:]/.test(pattern)) return;
      expect(admits(pattern, `${pattern}:80`)).toBe(true);
      if (admits(pattern, `${target}:80`)) expect(reached(target)).toBe(reached(pattern));
    }),
    { seed: 1, numRuns: 10_000 },
  );
  expect(made).toBeGreaterThan(500);
});
