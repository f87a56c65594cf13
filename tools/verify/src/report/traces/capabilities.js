import { field, items, show } from "./values.js";
export const ROOT = -1;
/** The capabilities of a state, or `undefined` for a spec that has no tree. */
export function capabilitiesOf(spec, { values }) {
    const describe = spec === "attenuation" ? attenuated : spec === "runtime" && wrapped;
    if (!describe)
        return undefined;
    const views = items(values.views);
    return items(field(values.world, "caps")).map((cap, index) => ({
        ...describe(cap),
        allows: allowed(field(views[index], "allows")),
    }));
}
const plain = (value) => show(value).replaceAll('"', "");
function attenuated(cap) {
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
function wrapped(cap) {
    const wrapper = field(cap, "wrapper");
    const [title, setting] = [plain(field(wrapper, "tag")), field(wrapper, "value")];
    const parent = Number(field(cap, "parent"));
    if (title === "Granted")
        return { parents: [ROOT], title, notes: [] };
    if (title === "With")
        return { parents: [parent, Number(setting)], title: "Combined", notes: [] };
    const left = show(field(cap, "left"));
    const notes = {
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
function allowed(requests) {
    const targets = new Map();
    for (const [permission, target] of items(requests).map(items)) {
        const name = plain(permission);
        targets.set(name, [...(targets.get(name) ?? []), plain(target) || "(none)"]);
    }
    return [...targets].map(([name, list]) => `${name}: ${list.sort().join(", ")}`).sort();
}
