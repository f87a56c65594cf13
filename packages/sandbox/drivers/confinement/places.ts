import { readFileSync } from "node:fs";
import { join } from "node:path";
import { combine, type Permission } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { sandbox } from "@capward/sandbox";
import { confinedFs, dir, env, envVars, file, hosts, net } from "@capward/std";
import { names, untyped, type AnyCap } from "../../../core/drivers/shared/untyped.js";
import { converse } from "../children/conversation.js";
import { MODES } from "../children/modes.js";
import { perform, serve, type CallResult, type Call, type Io } from "./attempts.js";

export type Place = "InProcess" | keyof typeof MODES;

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
export interface Performer {
  call(call: Call): Promise<CallResult>;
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
    return place === "InProcess" ? cap : MODES[place](cap);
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

function inProcess(cap: AnyCap): Performer {
  const io: Io = {
    fs: confinedFs(cap),
    connect: (port, host) => net.connect(cap, port, host),
    createServer: () => net.createServer(cap),
    variable: (name) => env.get(cap, name),
  };
  return { call: (call) => perform(io, call), end: () => Promise.resolve() };
}

function inChild(cap: AnyCap): Performer {
  const args = ["--input-type=module", "--eval", PROGRAM];
  const child = converse(sandbox.spawn(cap, process.execPath, args, { cwd: "/usr" }));
  return {
    call: async (call) => JSON.parse(await child.ask(JSON.stringify(call))) as CallResult,
    end: () => child.end(),
  };
}

export function startPerformer(grant: Grant, place: Place, setting: Setting): Performer {
  const cap = capabilityFor(grant, place, setting);
  return place === "InProcess" ? inProcess(cap) : inChild(cap);
}
