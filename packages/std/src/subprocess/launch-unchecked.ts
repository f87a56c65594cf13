import type { ChildProcess } from "node:child_process";
import { CapError } from "@capward/core";
import { startInCustody } from "@capward/core/internal";
import { cutterOf, report, silence } from "../ending.js";
import { isError } from "../realm.js";
import type { Plan } from "./plan.js";
import { refundShortage, refundThrown } from "./refund.js";
import { signalAfter } from "./watchdog-unchecked.js";

function childProcess(): typeof import("node:child_process") {
  return process.getBuiltinModule("node:child_process");
}

/** Makes Node's error name the program as the caller wrote it, and not where a link led. */
function reword(error: unknown, { file, written, options }: Plan): unknown {
  if (!isError(error) || error instanceof CapError || file === written) return error;
  const fields = error as unknown as Record<string, unknown>;
  for (const key of ["stack", "message", "syscall", "path"]) {
    const text = fields[key];
    if (typeof text !== "string") continue;
    const shown = text.includes(file) ? file : String(options["argv0"]);
    fields[key] = text.replace(shown, () => written);
  }
  return error;
}

function refuseRespawn(): never {
  const message = "A child process cannot be started again. Call subprocess.spawn.";
  throw new CapError("ERR_CAP_CONSUMED", message);
}

/** Starts a process that another thread signals if this one cannot act on the plan's ending. */
export function startGuarded(
  { use, boundTo }: Plan,
  { leadsGroup, signal }: { readonly leadsGroup: boolean; readonly signal: string },
  start: () => ChildProcess,
): ChildProcess {
  const startWatched = (timeLeft: () => number): ChildProcess => {
    const child = start();
    const [{ pid }, ms] = [child, timeLeft()];
    if (pid !== undefined && ms < Infinity) signalAfter(ms, child, leadsGroup ? -pid : pid, signal);
    return child;
  };
  return startInCustody(use, leadsGroup, startWatched, signal, boundTo);
}

/** Starts the child, and kills it when the capability ends. */
export function launch(plan: Plan): ChildProcess {
  let leadsGroup = plan.options["detached"] === true && process.platform !== "win32";
  const child = startGuarded(plan, { leadsGroup, signal: "SIGKILL" }, () => {
    try {
      return childProcess().spawn(plan.file, plan.args, plan.options);
    } catch (error) {
      refundThrown(plan, error);
      throw error;
    }
  });
  Object.defineProperty(child, "spawn", { value: refuseRespawn });
  const { pid } = child;
  if (pid === undefined) child.once("error", (error) => refundShortage(plan, reword(error, plan)));
  if (pid === undefined || !plan.use.canEnd) return child;

  // Taken now: whoever holds the child can replace its members.
  const kill = child.kill.bind(child);
  const cutters = child.stdio.flatMap((pipe) => (pipe ? cutterOf(pipe) : []));
  child.once("exit", (_, signal) => {
    leadsGroup = false;
    // Another thread may have killed it for an ending that this one has yet to notice.
    if (signal === "SIGKILL") plan.use.ended();
  });
  const stop = plan.use.onEnd((error) => {
    kill("SIGKILL");
    if (leadsGroup) killGroup(pid);
    // A grandchild may hold the other ends, and "close" waits for them.
    for (const cut of cutters) cut(error);
    // Messages that are on their way are dropped, and a `send` that fails is no crash.
    child.removeAllListeners("message");
    silence(child);
    report(child, error);
  });
  return child.once("close", stop);
}

function killGroup(leader: number): void {
  try {
    process.kill(-leader, "SIGKILL");
  } catch {
    // Nothing is left of the group.
  }
}

/** Nothing can interrupt a synchronous call, but its result is withheld if the capability has ended. */
export function launchSync(name: "spawnSync" | "execFileSync", plan: Plan): unknown {
  let result: unknown;
  try {
    result = Reflect.apply(childProcess()[name], undefined, [plan.file, plan.args, plan.options]);
  } catch (error) {
    refundThrown(plan, error);
    throw plan.use.ended() ?? reword(error, plan);
  }
  const ending = plan.use.ended();
  if (ending) throw ending;
  if (name !== "spawnSync") return result;
  const { error, pid } = result as { error?: Error; pid?: number };
  reword(error, plan);
  if (!pid) refundShortage(plan, error);
  return result;
}
