import { once } from "node:events";
import { readFileSync } from "node:fs";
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

  test("runs no signal handler under its filter before it can be served", async () => {
    const life = start(probeFeatures());
    const field = (pid, name) =>
      new RegExp(`^${name}:\\s*(\\w+)`, "m").exec(
        readFileSync(`/proc/${pid}/status`, "latin1"),
      )![1];
    // With no turn of the event loop, the owner cannot let the launcher go further.
    for (let i = 0; i < 100 && life.phase === "preparing"; i++) await Promise.resolve();
    const [ours, deadline] = [field("self", "Seccomp_filters"), Date.now() + 60_000];
    while (field(life.child.pid, "Seccomp_filters") === ours && Date.now() < deadline)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    const blocked = field(life.child.pid, "SigBlk");
    life.child.kill("SIGTERM");
    expect(await once(life.child, "close")).toEqual([null, "SIGTERM"]);
    // All but SIGKILL and SIGSTOP.
    expect(blocked).toBe("fffffffffffbfeff");
  }, 120_000);

  test("does not start with too few of the kernel's features", () => {
    expect(() => start({ ...probeFeatures(), landlockVersion: 1 })).toThrow(
      expect.objectContaining({ code: "ERR_CAP_UNSUPPORTED" }),
    );
  });
});
