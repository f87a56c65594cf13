import { includes } from "../../intrinsics.js";

/**
 * The real name of a Linux path that has no link, from the real directory `start`. A path with `..`
 * has none, since the directories that it passes through must be judged too.
 */
export function plainName(start: string, path: string): string | undefined {
  const full = path[0] === "/" ? path : start === "/" ? start + path : `${start}/${path}`;
  if (!includes(full, "/.") && !includes(full, "//") && full[full.length - 1] !== "/") return full;
  // No method of strings or arrays: a replaced one could give another name than the path's.
  let real = "";
  let name = "";
  for (let at = 0; at <= full.length; at++) {
    if (at < full.length && full[at] !== "/") name += full[at];
    else if (name === "..") return undefined;
    else {
      if (name !== "" && name !== ".") real += `/${name}`;
      name = "";
    }
  }
  return real || "/";
}
