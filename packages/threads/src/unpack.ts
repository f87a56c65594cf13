import { CapError, claimRoot, type Cap, type Restriction } from "@capward/core";
import {
  assemble,
  newControl,
  ruleOf,
  takeApart,
  type Control,
  type Recipe,
  type ScopeRule,
} from "@capward/core/unchecked";
import { expiring, limited } from "@capward/runtime";
import { STD_RECIPES, stdMakers } from "@capward/std/internal";
import { sharedNow, type Packed, type Parcel } from "./parcel.js";
import { SharedCounter } from "./shared/counter.js";
import { reporting } from "./shared/log-channel.js";
import { following } from "./shared/mirror.js";

/** The one restriction of a capability that was just wrapped. */
function controlOf({ cap }: { cap: Cap }): Control {
  return takeApart(cap)[0]?.controls[0] as Control;
}

function revive(base: Cap, packed: Packed): Control {
  const common: Restriction = { name: packed.name, keepOpen: packed.keepOpen };
  switch (packed.kind) {
    case "mirror":
      return newControl({ ...common, ...following(packed.memory) });
    case "log":
      return newControl({ ...common, ...reporting(packed.channel) });
    case "deadline":
      return controlOf(expiring(base, { ms: Math.max(0, Math.floor(packed.at - sharedNow())) }));
    case "budget": {
      const control = controlOf(limited(base, { uses: packed.uses }));
      Object.assign(control.portable ?? {}, { counter: new SharedCounter(packed.memory) });
      return control;
    }
  }
}

/** The exports of each module that a custom scope's recipe names. */
type Modules = ReadonlyMap<string, Readonly<Record<string, unknown>>>;

function remake({ module, maker, data }: Recipe, modules: Modules): ScopeRule {
  const make: unknown =
    module === STD_RECIPES ? Reflect.get(stdMakers, maker) : modules.get(module)?.[maker];
  if (typeof make === "function") return ruleOf(make(data));
  throw new CapError(
    "ERR_CAP_NOT_SENDABLE",
    `A scope's recipe names "${maker}", which ${module} does not export.`,
  );
}

/** Takes this thread's root, so that the user's code cannot. */
export function claimBase(): Cap {
  const root = claimRoot();
  const base = root.grant("*");
  root.seal();
  return base;
}

/** Derives the parcel's capabilities from `base`, an unrestricted grant of this thread's root. */
export function unpack(base: Cap, parcel: Parcel, modules: Modules): Map<string, Cap> {
  const revived = new Map<Packed, Control>();
  const controlFor = (packed: Packed): Control => {
    const control = revived.get(packed) ?? revive(base, packed);
    revived.set(packed, control);
    return control;
  };
  const caps = new Map<string, Cap>();
  for (const [name, packedParts] of parcel) {
    const parts = packedParts.map(({ permissions, scopes, controls }) => ({
      permissions,
      controls: controls.map(controlFor),
      scopes: scopes.map((recipe) => remake(recipe, modules)),
    }));
    caps.set(name, assemble(base, parts));
  }
  return caps;
}
