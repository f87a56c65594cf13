// Turns the flags and the saved grants into the capability that the command runs under.
import { statSync } from "node:fs";
import path from "node:path";
import { allows, combine, type Cap, type Permission } from "@capward/core";
import { applyGrant, type Grant } from "@capward/std";
import {
  applyChecked,
  checkGrant,
  exclusion,
  fewOf,
  linksAndTarget,
  pathScope,
  socketIn,
} from "@capward/std/internal";
import { grantOfFlags, type RunArguments } from "./flags.js";
import { allowsSocket, everySocket, socketLists } from "./network.js";
import { passedOver } from "./programs.js";
import { hideCredentials, proxyUrl, through } from "./proxy.js";
import { savedGrant } from "./saved-grant.js";
import { warningsAbout } from "./warnings.js";

type Lists = Grant["allow"];
export type CommandCap = Cap<"fs" | "net" | "env.read" | "process.spawn.confined">;

export interface Policy {
  readonly cap: CommandCap;
  /** The sandbox sets these itself, unless it is told a value. */
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly warnings: readonly string[];
  /** Whether a wider `allow` would let this through. No flag lifts a deny. */
  couldAllow(permission: Permission, target: string): boolean;
  /** Whether reading this is refused only because it is hidden, whatever is allowed. */
  hides(target: string): boolean;
}

function merged(all: readonly Lists[]): Lists {
  const lists = new Map<string, Lists[string]>();
  for (const [permission, targets] of all.flatMap((one) => Object.entries(one))) {
    const before = lists.get(permission) ?? [];
    lists.set(permission, before === true || targets === true || [...before, ...targets]);
  }
  return Object.fromEntries(lists);
}

/** A grant's own deny would also close what a link leads to, which may be a whole directory. */
function keepingLinks(cap: CommandCap, links: readonly string[]): CommandCap {
  const writesFiles = cap.permissions.some((one) => one === "fs" || one === "fs.write");
  if (links.length === 0 || !writesFiles) return cap;
  const exclusions = links.map((link) => exclusion("except", link));
  const area = { name: "a deny list", root: "/", exclusions, alone: false };
  const rest = applyGrant(cap, { allow: { "fs.read": true, net: true, env: true, process: true } });
  return combine(rest, cap.narrow("fs.write").within(pathScope(area)));
}

/** Only narrows `all`. */
export function policyOf(all: CommandCap, call: RunArguments): Policy {
  const saved = call.values.grant.map(savedGrant);
  const placed = [grantOfFlags(call), ...saved];
  const grants = placed.map(({ grant }) => grant);
  const chains = saved
    .filter(({ file }) => statSync(file).isFile())
    .map(({ file }) => linksAndTarget(file));
  const namesPrograms = grants.some(({ allow }) =>
    Object.keys(allow).some((key) => key === "process" || key.startsWith("process.spawn")),
  );
  const allow = merged([
    ...grants.map((one) => one.allow),
    { "env.read": ["PATH", "LANG", "TERM"] },
    namesPrograms ? {} : { "process.spawn.confined": true },
    call.learn ? { fs: true, net: true } : {},
  ]);
  const policyFiles = { "fs.write": chains.flatMap((chain) => chain.slice(-1)) };
  const deny = merged([...grants.map((one) => one.deny), policyFiles]);
  const hide = grants.flatMap((one) => one.hide ?? []);
  const allowing = (lists: Lists, hidden = hide, base = all): CommandCap =>
    applyChecked(base, checkGrant({ allow: lists, deny, hide: hidden }), process.cwd());
  const granted = allowing(allow);
  const links = chains
    .flatMap((chain) => chain.slice(0, -1))
    .filter((link) => allows(granted, "fs.write", path.dirname(link)));
  const socketsNamed = merged(grants.map((one) => socketLists(one.allow)));
  const sockets = call.learn ? everySocket(all) : allowing(socketsNamed);
  const proxy = proxyUrl(call.values.proxy);
  const routed = proxy === undefined ? granted : allowing(allow, hide, through(all, proxy));
  const cap = combine(keepingLinks(routed, links), sockets) as CommandCap;
  if (proxy !== undefined) hideCredentials(proxy, cap);
  const named = [allow["env"], allow["env.read"]].flat();
  const env = ["HOME", "TMPDIR"]
    .filter((name) => named.includes(name) && allows(cap, "env.read", name))
    .map((name) => [name, process.env[name]] as const);
  let widest: Cap | undefined;
  let unhidden: Cap | undefined;
  return {
    cap,
    env: Object.fromEntries(env),
    warnings: [...fewOf(warningsAbout(placed)), ...passedOver(call.command[0], cap)],
    hides(target) {
      widest ??= allowing({ "*": true });
      unhidden ??= allowing({ "*": true }, []);
      return !allows(widest, "fs.read", target) && allows(unhidden, "fs.read", target);
    },
    couldAllow(permission, target) {
      const socket = permission.startsWith("net.") ? socketIn(target) : undefined;
      if (socket !== undefined)
        return (
          allowsSocket(() => allowing({ [permission]: [target] }), permission, socket) &&
          !allows(sockets, permission, socket)
        );
      widest ??= allowing({ "*": true });
      return (
        allows(widest, permission, target) &&
        !allows(granted, permission, target) &&
        !links.includes(target)
      );
    },
  };
}
