// Hosts are only asked about, so no address below is ever connected to or looked up.
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Driver } from "@capward/conformance";
import { defineScope, startUse, type Cap, type Permission } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { applyGrant, dir, envVars, hosts, workerFiles } from "@capward/std";

interface Rule {
  readonly permission: string;
  readonly entry: string;
}

interface Case {
  readonly family: "fs" | "net" | "env" | "db" | "process";
  readonly narrow: boolean;
  readonly allow: Set<Rule>;
  readonly deny: Set<Rule>;
}

const ASKED = {
  fs: [
    ["fs.read", "fs.write"],
    ["a.txt", "src/b.txt", "src/.env", "../other/c.txt", "../other/.env"],
  ],
  net: [
    ["net.connect", "net.listen"],
    [
      "www.app.test 198.51.100.1",
      "db.app.test 198.51.100.1",
      "in.app.test 192.0.2.1",
      "else.test 198.51.100.1",
      "0.0.0.0",
      "[::]",
      "[2002:c000:201::1]",
      "[::192.0.2.1]",
    ],
  ],
  env: [
    ["env.read", "env.write"],
    ["APP_PORT", "APP_TOKEN", "EDITOR"],
  ],
  db: [
    ["db", "db.read", "db.write"],
    ["report_sales", "report_pay", "users"],
  ],
  process: [["process.thread"], ["jobs/good.js", "jobs/bad.js", "bad.js"]],
} as const;

function start(): string {
  const top = realpathSync(mkdtempSync(join(tmpdir(), "capward-grants-")));
  for (const path of ["work/src", "other"]) mkdirSync(join(top, path), { recursive: true });
  return join(top, "work");
}

function narrowed(cwd: string, family: Case["family"]): Cap {
  const root = testRoot();
  if (family === "fs") return root.grant("fs.read").within(dir(join(cwd, "src")));
  if (family === "net") return root.grant("net.connect").within(hosts("*.app.test"));
  if (family === "env") return root.grant("env.read").within(envVars("APP_*"));
  if (family === "process")
    return root.grant("process.thread").within(workerFiles(dir(join(cwd, "jobs"))));
  const reports = defineScope("db.read" as "*", (table) => table.startsWith("report_"));
  return root.grant("*").within(reports);
}

function listed(rules: Set<Rule>): Record<string, true | string[]> {
  return Object.fromEntries(
    [...rules].map(({ permission, entry }) => [permission, entry === "true" || [entry]]),
  );
}

function apply(cwd: string, { family, narrow, allow, deny }: Case): unknown {
  const base = narrow ? narrowed(cwd, family) : testRoot().grant("*");
  // A custom permission may be denied only if the grant knows of its family.
  const grant = { allow: { "db.other": [], ...listed(allow) }, deny: listed(deny) };
  const cap = applyGrant(base, grant, { cwd });
  const isAllowed = (permission: string, written: string): boolean => {
    const [name = "", address] = written.split(" ");
    const isPath = family === "fs" || family === "process";
    const target = isPath ? join(cwd, name) : family === "net" ? `${name}:443` : name;
    const facts = address && { address };
    return startUse(cap).allows({ permission: permission as Permission, target, facts });
  };
  const [permissions, targets] = ASKED[family];
  const asks = permissions.flatMap((permission) =>
    targets.map((target) => ({ permission, target })),
  );
  const value = new Set(asks.filter(({ permission, target }) => isAllowed(permission, target)));
  return { tag: "Allowed", value };
}

export default {
  start,
  stop: (cwd) => rmSync(join(cwd, ".."), { recursive: true }),
  actions: { Apply: apply },
  outcomes: ["Allowed"],
} satisfies Driver<string>;
