// A filter that this process has inherited cannot be read, so the only way to know is to try.
import { spawnSync } from "node:child_process";
import { ALLOW, assemble } from "../kernel/bpf.js";
import * as constants from "../kernel/constants.js";
import { probeFeatures } from "../kernel/features.js";
import { newRuleset } from "../kernel/landlock.js";
import { ARCHITECTURE, NUMBERS, numberOf, type Syscall } from "../kernel/numbers.js";
import { attempt, close } from "../kernel/syscall-unchecked.js";
import { socketPair } from "../net/sockets-unchecked.js";
import { reasonOf, receive, sendProceed } from "./control-socket.js";
import { koffiAddon, sealedFile } from "./launcher-files-unchecked.js";
import type { LaunchConfig } from "./launcher.js";
import { LAUNCHER } from "./programs.text.js";

const STDIO = ["ignore", "ignore", "ignore"] as const;
const TIMEOUT_MS = 30_000;
/** What the owner itself needs. Given -1 for each argument, none of these does anything. */
const OWNERS_CALLS = [
  "capget",
  "getdents64",
  "getxattr",
  "ioctl",
  "landlock_add_rule",
  "memfd_create",
  "ppoll",
  "recvmsg",
  "sendto",
  "socketpair",
] as const;

function blockedCall(): Syscall | undefined {
  const refusals = [-constants.EPERM, -constants.EACCES, -constants.ENOSYS];
  return OWNERS_CALLS.find((name) => refusals.includes(attempt(name, -1, -1, -1, -1, -1)));
}

function configOfTrial(): LaunchConfig {
  const names = Object.keys(NUMBERS) as Syscall[];
  return {
    file: "/proc/self/no such program",
    argv: [],
    env: [],
    filter: assemble([{ name: "execve", rule: ALLOW }], ARCHITECTURE).toString("base64"),
    // No sandbox has this tag, so no sweep takes the trial for one of its own.
    processTag: 1,
    descriptors: [0],
    adoptsOrphans: true,
    numbers: Object.fromEntries(names.map((name) => [name, numberOf(name)])),
    constants: { ...constants },
  };
}

/** Runs a launcher through all its steps, up to a program that is not there. Gives what stopped it. */
export function whyTrialFails(): string | undefined {
  const blocked = blockedCall();
  if (blocked) return `the ${blocked} system call is blocked`;
  const held: number[] = [];
  const keep = (fd: number): number => (held.push(fd), fd);
  try {
    const [ours, theirs] = socketPair(0).map(keep) as [number, number];
    const files = [koffiAddon(), JSON.stringify(configOfTrial())].map((one) =>
      keep(sealedFile(one)),
    );
    // The launcher waits twice.
    sendProceed(ours);
    sendProceed(ours);
    const { error, signal } = spawnSync("/proc/self/exe", ["-e", `${LAUNCHER}(${STDIO.length})`], {
      env: { NODE_V8_COVERAGE: undefined },
      stdio: [...STDIO, theirs, ...files, keep(newRuleset(probeFeatures()))],
      timeout: TIMEOUT_MS,
      killSignal: "SIGKILL",
    });
    if (error) throw error;
    for (let message; (message = receive(ours)) && message !== "closed";) {
      if ("listener" in message) keep(message.listener);
      else if (message.step === "execve" && message.errno === constants.ENOENT) return undefined;
      else return reasonOf(message);
    }
    return signal === "SIGSYS"
      ? "a system call that it needs is blocked, on pain of SIGSYS"
      : "the process that confines a child stopped early";
  } finally {
    held.forEach(close);
  }
}
