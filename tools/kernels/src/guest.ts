import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Target } from "./target.js";

const LIMIT_MINUTES = 60;

/** Shows the guest's console until it powers off, panics or runs out of time. */
export async function boot(target: Target, kernel: string, disk: string): Promise<void> {
  const kernelArgs = [
    `console=${target.console} quiet loglevel=1 panic=-1`,
    "root=/dev/nvme0n1 rootwait rw init=/init",
    // These only cost time on an emulated processor.
    "mitigations=off cryptomgr.notests norandmaps",
  ];
  const args = [
    ["-machine", target.board, "-cpu", target.model, "-m", "3G"],
    // A race needs two processors that really run at once.
    ["-smp", "2", "-accel", "tcg,thread=multi"],
    ["-nodefaults", "-nic", "none", "-display", "none", "-serial", "stdio", "-no-reboot"],
    ["-drive", `id=disk,if=none,format=raw,cache=unsafe,file=${disk.replaceAll(",", ",,")}`],
    ["-device", "nvme,drive=disk,serial=disk"],
    ["-kernel", kernel, "-append", kernelArgs.join(" ")],
  ];
  const guest = spawn(target.emulator, args.flat(), {
    stdio: ["ignore", "inherit", "inherit"],
    timeout: LIMIT_MINUTES * 60_000,
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => guest.kill());
  const [code, signal] = await once(guest, "exit");
  if (guest.killed) throw new Error(`The guest was interrupted, or took ${LIMIT_MINUTES} minutes.`);
  if (code !== 0) throw new Error(`${target.emulator} ended with ${code ?? signal}.`);
}
