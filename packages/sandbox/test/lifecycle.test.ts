import { once } from "node:events";
import { testRoot } from "@capward/core/testing";
import { plan } from "@capward/std/internal";
import { describe, expect, test } from "vitest";
import { probeFeatures } from "../src/kernel/features.js";
import { Confinement } from "../src/life/confinement.js";
import { Lifecycle } from "../src/life/lifecycle.js";
import { kernelPolicyOf } from "../src/policy/kernel-policy.js";
import { canConfine } from "./programs/setup.js";

function start(features) {
  const cap = testRoot().grant("process.spawn");
  const allowed = plan(cap, "cat", [], {});
  const kernelPolicy = kernelPolicyOf(cap, allowed.use, false);
  const defaults = { passed: new Map(), resolvesNames: false };
  const confinement = new Confinement([], 0);
  return new Lifecycle(allowed, {
    confinement,
    features,
    kernelPolicy,
    defaults,
    observe: undefined,
  });
}

describe.runIf(canConfine())("a sandbox", () => {
  test("tells which phase it is in", async () => {
    const life = start(probeFeatures());
    const phases = [life.phase];
    const note = () => void phases.push(life.phase);
    life.child.on("exit", note).on("close", note);
    await new Promise(setImmediate);
    note();
    life.child.stdout!.once("data", () => (note(), life.child.stdin!.end()));
    life.child.stdin!.write("x");
    await once(life.child, "close");
    expect(phases).toEqual(["preparing", "confining", "running", "ending", "closed"]);
  });

  test("does not start with too few of the kernel's features", () => {
    expect(() => start({ ...probeFeatures(), landlockVersion: 1 })).toThrow(
      expect.objectContaining({ code: "ERR_CAP_UNSUPPORTED" }),
    );
  });
});
