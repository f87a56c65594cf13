/**
 * The real name of a Linux path that has no link, from the real directory `start`. A path with `..`
 * has none, since the directories that it passes through must be judged too.
 */
export function plainName(start: string, path: string): string | undefined {
  const full = path[0] === "/" ? path : start === "/" ? start + path : `${start}/${path}`;
  if (!/\/[./]/.test(full)) return full.endsWith("/") ? full.slice(0, -1) || "/" : full;
  if (/\/\.\.(\/|$)/.test(full)) return undefined;
  // Drops each name that is empty or ".".
  return full.replace(/\/\.?(?=\/|$)/g, "") || "/";
}
