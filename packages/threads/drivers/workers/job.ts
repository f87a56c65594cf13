// The worker of the `workers` spec: it does what it is asked, and answers with what came of it.
import { parentPort } from "node:worker_threads";
import { authorize } from "@capward/core";
import { fs, subprocess } from "@capward/std";
import { takeCaps } from "@capward/threads";
import { refusal } from "../../../core/drivers/shared/outcome.js";

export type Request = { use: true } | { file: string } | { child: true };
export interface Answer {
  readonly outcome: string;
  readonly pid?: number;
}

const { cap } = takeCaps({ cap: ["fs", "process"] });
const kept: unknown[] = [];

async function perform(request: Request): Promise<Answer> {
  if ("child" in request)
    return { outcome: "Allowed", pid: subprocess.spawn(cap, "sleep", ["60"]).pid };
  if ("file" in request) kept.push(await fs.open(cap, request.file));
  else authorize(cap, "fs.read");
  return { outcome: "Allowed" };
}

parentPort?.on("message", (request: Request) => {
  void perform(request)
    .catch((error: unknown) => ({ outcome: refusal(error) }))
    .then((answer) => parentPort?.postMessage(answer));
});
