import type { State, Value } from "@capward/conformance";
import { field, items, show } from "./values.js";

/** One box of the capability tree. All of it is read from the state; nothing is decided here. */
export interface Capability {
  /** Indexes of capabilities. `ROOT` stands for the root, and a forgery has none. */
  readonly parents: readonly number[];
  readonly title: string;
  readonly notes: readonly string[];
  readonly allows: readonly string[];
}

export const ROOT = -1;
type Origin = Omit<Capability, "allows">;

/** The capabilities of a state, or `undefined` for a spec that has no tree. */
export function capabilitiesOf(spec: string, { values }: State): Capability[] | undefined {
  const describe = spec === "attenuation" ? attenuated : spec === "runtime" && wrapped;
  if (!describe) return undefined;
  const views = items(values.views);
  return items(field(values.world, "caps")).map((cap, index) => ({
    ...describe(cap),
    allows: allowed(field(views[index], "allows")),
  }));
}

const plain = (value: Value | undefined): string => show(value).replaceAll('"', "");

function attenuated(cap: Value): Origin {
  const origin = field(cap, "origin");
  const from = field(origin, "value");
  const notes = items(field(cap, "members")).map((member) => {
    const held = items(field(member, "permissions")).map(plain).join(" ") || "no permission";
    const scopes = items(field(member, "scopes")).map((scope) => ` in {${items(field(scope, "admits")).map(plain).join(",")}}`);
    return held + scopes.join("");
  });
  switch (field(origin, "tag")) {
    case "FromRoot":
      return { parents: [ROOT], title: "Granted", notes };
    case "FromParent":
      return { parents: [Number(from)], title: "Derived", notes };
    case "FromMembers":
      return { parents: items(from).map(Number), title: "Combined", notes };
    default:
      return { parents: [], title: show(origin), notes };
  }
}

function wrapped(cap: Value): Origin {
  const wrapper = field(cap, "wrapper");
  const [title, setting] = [plain(field(wrapper, "tag")), field(wrapper, "value")];
  const parent = Number(field(cap, "parent"));
  if (title === "Granted") return { parents: [ROOT], title, notes: [] };
  if (title === "With") return { parents: [parent, Number(setting)], title: "Combined", notes: [] };
  const left = show(field(cap, "left"));
  const notes: Record<string, string> = {
    OnlyTarget: `only ${plain(setting)}`,
    Revocable: left === "0" ? "revoked" : "not revoked",
    Expiring: `ticks left: ${left} of ${show(setting)}`,
    Limited: `uses left: ${left} of ${show(setting)}`,
    Logged: `log: ${items(field(cap, "log")).length}, dropped: ${show(field(cap, "dropped"))}`,
    Approval: `approvals: ${show(field(cap, "approvals"))}, need ${show(field(setting, "need"))}`,
  };
  const note = notes[title];
  return { parents: [parent], title, notes: note === undefined ? [] : [note] };
}

function allowed(requests: Value | undefined): string[] {
  const targets = new Map<string, string[]>();
  for (const [permission, target] of items(requests).map(items)) {
    const name = plain(permission);
    targets.set(name, [...(targets.get(name) ?? []), plain(target) || "(none)"]);
  }
  return [...targets].map(([name, list]) => `${name}: ${list.sort().join(", ")}`).sort();
}
