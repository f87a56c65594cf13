import { readFileSync } from "node:fs";
import { join } from "node:path";
import { combine, type Permission } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { sandbox } from "@capward/sandbox";
import { confinedFs, dir, env, envVars, file, hosts, net } from "@capward/std";
import { names, untyped, type AnyCap } from "../../../core/drivers/shared/untyped.js";
import { converse } from "../children/conversation.js";
import { WAYS } from "../children/ways.js";
import { perform, serve, type Answer, type Call, type Io } from "./attempts.js";

export type Place = "InProcess" | keyof typeof WAYS;

interface Part {
  readonly rights: Set<Permission>;
  readonly top: readonly string[];
  readonly isFile: boolean;
  readonly except: Set<string>;
}

export interface Grant {
  readonly parts: Set<Part>;
  readonly hosts: Set<string>;
  readonly listens: Set<string>;
  readonly variables: Set<string>;
}

/** Makes calls under one grant, in one place. */
export interface Caller {
  call(call: Call): Promise<Answer>;
  end(): Promise<void>;
}

interface Setting {
  readonly top: string;
  readonly ports: Readonly<Record<string, number>>;
}

const PROGRAM = `${readFileSync(join(import.meta.dirname, "attempts.js"), "utf8")}\nawait ${serve.name}();`;

function capabilityFor(grant: Grant, place: Place, { top, ports }: Setting): AnyCap {
  const root = testRoot();
  const files = [...grant.parts].map((part) => {
    const at = join(top, ...part.top);
    const scope = part.isFile ? file(at) : dir(at, { except: [...part.except] });
    const cap = untyped(root.grant(...names(part.rights)).within(scope));
    return place === "InProcess" ? cap : WAYS[place](cap);
  });
  const withPort = (host: string): string => host.replace(/\w+$/, (name) => `${ports[name]}`);
  return untyped(
    combine(
      root.grant("process.spawn.confined"),
      ...files,
      ...[...grant.hosts].map((host) => root.grant("net.connect").within(hosts(withPort(host)))),
      ...[...grant.listens].map((host) => root.grant("net.listen").within(hosts(host))),
      ...[...grant.variables].map((name) => root.grant("env.read").within(envVars(name))),
    ),
  );
}

function inProcess(cap: AnyCap): Caller {
  const io: Io = {
    fs: confinedFs(cap),
    connect: (port, host) => net.connect(cap, port, host),
    createServer: () => net.createServer(cap),
    variable: (name) => env.get(cap, name),
  };
  return { call: (call) => perform(io, call), end: () => Promise.resolve() };
}

function inChild(cap: AnyCap): Caller {
  const args = ["--input-type=module", "--eval", PROGRAM];
  const child = converse(sandbox.spawn(cap, process.execPath, args, { cwd: "/usr" }));
  return {
    call: async (call) => JSON.parse(await child.ask(JSON.stringify(call))) as Answer,
    end: () => child.end(),
  };
}

export function startCaller(grant: Grant, place: Place, setting: Setting): Caller {
  const cap = capabilityFor(grant, place, setting);
  return place === "InProcess" ? inProcess(cap) : inChild(cap);
}
