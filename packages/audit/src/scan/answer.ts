import { analyse } from "../analysis/analyse.js";
import type { Summary } from "../analysis/summary.js";
import { readText } from "../project/read-text.js";
import { readRequest } from "./request.js";

export type Answer = Summary | { readonly reason: string };

/** Reads and analyses one file. `custom` are the config's own permissions. */
export function answerTo(request: string, custom: readonly string[]): Answer {
  const { path, settings } = readRequest(request);
  try {
    return analyse(path, readText(path), custom, undefined, settings);
  } catch (error) {
    const { message } = error as Error;
    return { reason: /call stack/.test(message) ? "nested too deeply to analyse" : message };
  }
}
