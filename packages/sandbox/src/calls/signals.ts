// Before Landlock 6, the kernel lets a child signal every process of its user.
import { ALLOW, ASK, ifHas, ifIs, refuse, type Code } from "../kernel/bpf.js";
import {
  ENOSYS,
  EPERM,
  F_SETFL,
  F_SETOWN,
  F_SETOWN_EX,
  F_SETSIG,
  FASYNC,
} from "../kernel/constants.js";
import type { KernelFeatures } from "../kernel/features.js";
import { SIGNAL_HANDLERS } from "../life/signals.js";
import { filtered, served, type CallRow } from "./row.js";

const FCNTL: Code = [
  ...[F_SETOWN, F_SETOWN_EX, F_SETSIG].flatMap((command) => ifIs(1, command, refuse(EPERM))),
  // On a terminal this alone has the foreground group signalled. Elsewhere it needs `F_SETOWN`.
  ...ifIs(1, F_SETFL, ifHas(2, FASYNC, refuse(EPERM))),
  ...ALLOW,
];

export function signalRows({ scopesSignals }: KernelFeatures): CallRow[] {
  if (scopesSignals) return [];
  return [
    filtered(FCNTL, "fcntl"),
    served(ASK, SIGNAL_HANDLERS, "kill", "tkill", "tgkill", "rt_sigqueueinfo", "rt_tgsigqueueinfo"),
    // A second thread could swap the descriptor after a check. Programs fall back on `kill`.
    filtered(refuse(ENOSYS), "pidfd_send_signal"),
  ].flat();
}
