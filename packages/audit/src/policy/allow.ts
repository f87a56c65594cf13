import type { AllowRule } from "../config/schema.js";
import { apiOf } from "../finding/subject.js";
import { picomatch } from "../libraries.js";
import type { Finding, Skipped } from "../types.js";
import { covers, SKIPPED } from "./permissions.js";

/** Whether an item has all that the rule names. */
export function matcher(rule: AllowRule): (item: Finding | Skipped) => boolean {
  const file = rule.file?.replace(/^\.\//, "").replace(/\/$/, "");
  const isPackage = glob(rule.package);
  const isApi = glob(rule.api);
  const isFile = glob(file);
  const isBelow = glob(file === undefined ? undefined : `${file}/**`);

  return (item) => {
    if (!isPackage(item.package) || !(isFile(item.file) || isBelow(item.file))) return false;
    if (!("subject" in item)) return rule.permission === SKIPPED;
    return (
      isApi(apiOf(item)) &&
      (rule.function === undefined || rule.function === item.function) &&
      (rule.permission === undefined || covers(rule.permission, item.permission))
    );
  };
}

function glob(pattern: string | undefined): (text: string) => boolean {
  if (pattern === undefined) return () => true;
  const matches = picomatch()(pattern || ".", { dot: true });
  return (text) => text === pattern || matches(text);
}
