// Hosts are only asked about, so no address below is ever connected to or looked up.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Driver } from "@capward/conformance";
import { allows, startUse, type Permission } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { dir, envVars, file, fs, hosts, programs, publicHosts } from "@capward/std";
import { outcomeOf } from "../../core/drivers/shared/outcome.js";
import {
  admitsProgram,
  admitsVariable,
  admitsWithBorrowedFacts,
  chargeOfEmptyListing,
  plantLinks,
  plantPrograms,
} from "./scopes/probes.js";

type Host =
  | "NoHost"
  | { tag: "Name"; value: string[] }
  | { tag: "Address"; value: { family: number; index: number } };
type Pattern =
  | "AnyHost"
  | "Malformed"
  | { tag: "Exactly"; value: Host }
  | { tag: "Below"; value: string[] }
  | { tag: "Range"; value: { family: number; bits: number } };

const all = testRoot().grant("*");
/** Patterns that admit none of the hosts below, and must not get in the way of one that does. */
const UNRELATED = ["1a.invalid:65535", "203.0.113.0/24", "[fd00::/8]", "0.0.0.0/0:1"];
const NO_HOSTS = [
  "",
  "app.test@evil.test",
  "evil.test#app.test",
  "app.test/x",
  "%61pp.test",
  "ap\tp.test",
  "app..test",
  "[app.test]",
  "[2001:db8::1]x",
  "[2001:db8::1]:",
  "[2001:db8::1%lo]",
  "[2001:db8::1",
  "192.0.2.1.1",
  "app.test:x",
  "app.test: 80",
  "app.test:0x50",
  `${"a".repeat(64)}.app.test`,
  `${"a.".repeat(123)}app.test`,
  `${"\u00ad".repeat(1030)}app.test`,
  "a!.app.test",
];
const MALFORMED = [
  "",
  "https://app.test",
  "app.test:",
  "app.test:65536",
  "app.test:x80",
  "app.test:80x",
  "*.",
  "*app.test",
  "*.192.0.2.1",
  "192.0.2.0/33",
  "192/8",
  "192.0.2.0/x8",
  "192.0.2.0/8x",
  "192.0.2.0/8/8",
  "2001:db8::/129",
  "::ffff:192.0.2.0/95",
  "app.test/8",
  "x[2001:db8::/64]",
  "[2001:db8::/64]x",
  "[192.0.2.0/24]",
];
const RANGES: Record<string, readonly string[]> = {
  public: ["1.1.1.1", "172.32.0.1"],
  publicV6: ["2606:4700::1"],
  translatedPublic: ["64:ff9b::101:101"],
  loopback: ["127.0.0.1", "::1"],
  private: ["10.0.0.1", "172.16.0.1", "192.168.0.1", "fc00::1"],
  linkLocal: ["169.254.0.1", "fe80::1"],
  special: ["0.0.0.0", "100.64.0.1", "198.18.0.1", "224.0.0.1"],
  specialV6: ["::", "2001:db8::1", "4000::1"],
  mappedPrivate: ["::ffff:10.0.0.1"],
  translatedPrivate: ["64:ff9b::a00:1"],
};
const BAD_SCOPES: Record<string, readonly (() => unknown)[]> = {
  dir: ["", "a\0b", 1, new URL("https://app.test")].map((path) => () => dir(path as string)),
  file: [() => file("")],
  except: [".env", ["../outside"], [""]].map(
    (except) => () => dir(".", { except: except as string[] }),
  ),
  hosts: [() => hosts(), () => hosts(80 as never), () => hosts("app.test", "")],
  envVars: [() => envVars(), ...["", "A=B", "A*B", 1].map((name) => () => envVars(name as string))],
  programs: [
    () => programs(),
    ...["", "no-such-program-anywhere", 1].map((name) => () => programs(name as string)),
  ],
};

function hostSpellings(host: Host): string[] {
  if (host === "NoHost") return NO_HOSTS;
  if (host.tag === "Name") {
    const name = host.value.toReversed().join(".");
    return [name, `${name.toUpperCase()}.`, name.replace("t", "ｔ")];
  }
  const { family, index } = host.value;
  return family === 4
    ? [`192.0.2.${index}`, String(0xc0000200 + index), `[::ffff:192.0.2.${index}]`]
    : [`[2001:db8::${index}]`, `[2001:DB8:0:0:0:0:0:${index}]`];
}

function patternSpellings(pattern: Pattern, port: number): string[] {
  if (typeof pattern === "string") return pattern === "AnyHost" ? ["*"] : MALFORMED;
  if (pattern.tag === "Below")
    return hostSpellings({ tag: "Name", value: pattern.value }).map((name) => `*.${name}`);
  if (pattern.tag === "Exactly")
    return hostSpellings(pattern.value).flatMap((host) =>
      port ? host : [host, host.replace(/^\[|\]$/g, "")],
    );
  const { family, bits } = pattern.value;
  if (family === 4) return [`192.0.2.0/${32 - bits}`, `[::ffff:192.0.2.0/${128 - bits}]`];
  return [`[2001:db8::/${128 - bits}]`, ...(port ? [] : [`2001:db8::/${128 - bits}`])];
}

const withPort = (host: string, port: number): string => (port ? `${host}:${port}` : host);
const verdict = (admitted: boolean): string => (admitted ? "Allowed" : "OutOfScope");
/** Every spelling must have the same outcome. */
const agreed = (outcomes: readonly string[]): string => [...new Set(outcomes)].join(" or ");

export default {
  start() {
    const top = mkdtempSync(join(tmpdir(), "capward-scopes-"));
    mkdirSync(join(top, "real/app/keys"), { recursive: true });
    plantLinks(top);
    plantPrograms(top);
    return top;
  },
  actions: {
    AskHosts: (
      _top,
      {
        pattern,
        port,
        host,
        hostPort,
      }: { pattern: Pattern; port: number; host: Host; hostPort: number },
    ) =>
      agreed(
        patternSpellings(pattern, port).flatMap((text) => {
          let answers: string[] = [];
          const made = outcomeOf(() => {
            const cap = all.within(hosts(...UNRELATED, withPort(text, port)));
            answers = hostSpellings(host).map((name) =>
              verdict(allows(cap, "net.connect", withPort(name, hostPort))),
            );
          });
          return made === "Done" ? answers : [made];
        }),
      ),
    AskPublic: (_top, { range, by }: { range: string; by: string }) =>
      agreed(
        (RANGES[range] ?? []).flatMap((address) => {
          const names =
            by === "literal"
              ? [address.includes(":") ? `[${address}]` : address]
              : by === "localhost"
                ? ["localhost", "a.LOCALHOST."]
                : by === "noHost"
                  ? NO_HOSTS
                  : ["app.test", "localhost.test", "mylocalhost"];
          const facts = by === "literal" || by === "unresolvedName" ? undefined : { address };
          return names.map((name) =>
            verdict(
              startUse(all.within(publicHosts())).allows({
                permission: "net.connect",
                target: `${name}:80`,
                facts,
              }),
            ),
          );
        }),
      ),
    AskPath(
      top,
      {
        area,
        path,
      }: { area: { isFile: boolean; root: string[]; except: Set<string[]> }; path: string[] },
    ) {
      const spellings = (names: string[]): string[] =>
        ["real", "link"].map((start) => join(top, start, ...names));
      const roots = spellings(area.root).flatMap((root) => [
        root,
        pathToFileURL(root),
        Buffer.from(`${root}/`),
      ]);
      // An exception that is a link closes what it leads to, if that is inside.
      const lists = ["keys", "alias"].map((keys) =>
        [...area.except].map((names) => join(...names).replace("keys", keys)),
      );
      lists.push(
        [...area.except, ["up"]].map((names) => join(top, "link", ...area.root, ...names)),
      );
      const scopes = roots.flatMap((root) =>
        area.isFile ? [file(root)] : lists.map((except) => dir(root, { except })),
      );
      return agreed(
        scopes.flatMap((scope) =>
          spellings(path).map((target) => verdict(allows(all.within(scope), "fs.read", target))),
        ),
      );
    },
    Change(
      top,
      { area, path, change }: { area: { isFile: boolean }; path: string[]; change: string },
    ) {
      const place = join(top, ...path);
      const cap = all.within((area.isFile ? file : dir)(place));
      if (change === "tree") mkdirSync(place);
      const outcome = outcomeOf(
        () =>
          change === "tree"
            ? fs.rmSync(cap, place, { recursive: true })
            : fs.symlinkSync(cap, "real", place),
        "Allowed",
      );
      rmSync(place, { recursive: true, force: true });
      return outcome;
    },
    AskVariable: (_top, name: string) => agreed(admitsVariable(name).map(verdict)),
    ListNothing: () => ({ tag: "Charged", value: chargeOfEmptyListing() }),
    AskProgram: (top, { program, permission }: { program: string; permission: Permission }) =>
      verdict(admitsProgram(top, program, permission)),
    BorrowFacts: (top, family: "fs" | "process") =>
      agreed(admitsWithBorrowedFacts(top, family).map(verdict)),
    MakeBadScope: (_top, maker: string) =>
      agreed((BAD_SCOPES[maker] ?? []).map((make) => outcomeOf(make))),
  },
  stop: (top) => rmSync(top, { recursive: true }),
  outcomes: ["Allowed", "OutOfScope", "BadArgument"],
} satisfies Driver<string>;
