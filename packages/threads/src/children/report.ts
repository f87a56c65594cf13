// The worker's end: it tells every thread above it of each child that a capability may have to end.
import type { BroadcastChannel } from "node:worker_threads";
import { appointGuardian, type Control, type Guardian } from "@capward/core/unchecked";
import { sharedNow } from "../parcel.js";
import { STARTING, STOPPING, type Report, type Terms, type Ward } from "./ward.js";

let wards: readonly Ward[] = [];
let channels: BroadcastChannel[] | undefined;

/** The threads above this one. */
export function wardsAbove(): readonly Ward[] {
  return wards;
}

export function reportChildrenTo(above: readonly Ward[]): void {
  wards = above;
  appointGuardian(guardian);
}

function post(report: Report): void {
  const threads = process.getBuiltinModule("node:worker_threads");
  channels ??= wards.map(({ channel }) => new threads.BroadcastChannel(channel));
  for (const channel of channels) {
    channel.unref();
    channel.postMessage(report);
  }
}

function termsOf(
  controls: readonly Control[],
  leadsGroup: boolean,
  signal: string,
): Terms | undefined {
  const mirrors: SharedArrayBuffer[] = [];
  let deadline = Infinity;
  for (const { keepOpen, portable } of controls) {
    if (keepOpen) continue;
    if (portable?.kind === "mirror") mirrors.push(portable.memory);
    if (portable?.kind === "deadline")
      deadline = Math.min(deadline, sharedNow() + portable.remaining());
  }
  return mirrors.length > 0 || deadline < Infinity
    ? { leadsGroup, signal, mirrors, deadline }
    : undefined;
}

const guardian: Guardian = (start, leadsGroup, controls, signal) => {
  const terms = termsOf(controls, leadsGroup, signal);
  if (!terms) return start();
  // Termination can strike between any two statements. The gates hold it off until the report is sent.
  for (const { gate } of wards) Atomics.add(gate, STARTING, 1);
  const closed = wards.find(({ gate }) => Atomics.load(gate, STOPPING) === 1);
  try {
    if (!closed) {
      const child = start();
      const { pid } = child;
      if (pid === undefined) return child;
      post({ pid, terms });
      child.once("exit", () => post({ pid }));
      return child;
    }
  } finally {
    for (const { gate } of wards) Atomics.sub(gate, STARTING, 1);
  }
  // Only the termination ends this wait.
  for (;;) Atomics.wait(closed.gate, STOPPING, 1);
};
