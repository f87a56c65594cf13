const fault = (law, name, spec, file, right, wrong) => ({ law, name, spec, file, right, wrong });
export const FAULTS = [
    fault(1, "a sealed root still grants", "attenuation", "core/src/capability/root.ts", "sealed = true;", ""),
    fault(1, "anyone can call the constructor", "attenuation", "core/src/capability/cap.ts", 'if (key !== KEY) throw forged("a direct construction");', ""),
    fault(2, "narrow does not check what is held", "attenuation", "core/src/capability/cap.ts", "if (holds(held, permission)) return;", "return;"),
    fault(2, "a new scope replaces the old ones", "attenuation", "core/src/capability/member.ts", "prepend(scope, m.scopes)", "prepend(scope, undefined)"),
    fault(2, "a wildcard matches any name that ends alike", "scopes", "std/src/net/hosts/pattern.ts", "`.${wanted.name}`", "wanted.name"),
    fault(2, "a directory's name is matched as a prefix", "scopes", "std/src/fs/paths/rules.ts", "target[root.length] === sep", "true"),
    fault(3, "combine pools its members' permissions", "attenuation", "core/src/capability/combine.ts", "all = prepend(m, all);", "all = prepend({ ...m, permissions: prepend('fs', m.permissions) }, all);"),
    fault(3, "narrowing drops the restrictions", "runtime", "core/src/capability/member.ts", "m.scopes, m.controls, m.active, m.depth)", "m.scopes)"),
    fault(4, "a revocation is missed by what has been used before", "runtime", "core/src/restriction/control.ts", "moment++;", ""),
    fault(4, "a lifetime lasts one tick too long", "runtime", "runtime/src/expiring.ts", "remaining() > 0 ? undefined", "remaining() >= 0 ? undefined"),
    fault(5, "a refused use is charged", "uses", "runtime/src/limited.ts", "if (!keep) this.#left++;", ""),
    fault(5, "a hook refuses after the charges are kept", "hooks", "core/src/decision/pay.ts", "if (keep) recordLate(choices);", "if (keep) refusal = tell(choices, (control) => control.record);"),
    fault(6, "a transition leaves its handle live", "typestate", "typestate/src/machine/engine.ts", 'setStatus(handle, "spent");', 'setStatus(handle, "live");'),
    fault(6, "two async transitions both start", "typestate", "typestate/src/machine/engine.ts", 'setStatus(handle, "busy");', ""),
];
