import { tableDriver } from "../../core/drivers/shared/table.js";
import { HOSTS } from "./scopeCorners/hosts.js";
import { MAKERS } from "./scopeCorners/makers.js";

export const walks = 5;

export function whyNot(): string | undefined {
  return process.platform === "linux" ? undefined : "it needs Linux's /proc";
}

export default tableDriver({ ...HOSTS, ...MAKERS });
