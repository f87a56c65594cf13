import { setImmediate as turn } from "node:timers/promises";

/** Resolves once no file request has been under way for two turns. */
export async function quiet() {
  for (let calm = 0; calm < 2;) {
    await turn();
    const isBusy = process.getActiveResourcesInfo().some((name) => /^FSReq|CloseReq/.test(name));
    calm = isBusy ? 0 : calm + 1;
  }
}
