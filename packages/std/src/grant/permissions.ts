/** The built-in families, each with the permissions whose targets a grant can tell apart. */
export const PARTS: ReadonlyMap<string, readonly string[]> = new Map([
  ["fs", ["fs.read", "fs.write"]],
  ["net", ["net.connect", "net.listen"]],
  ["env", ["env.read", "env.write"]],
  ["process", ["process.spawn", "process.thread"]],
]);

export function familyOf(permission: string): string {
  return permission.replace(/\..*/, "");
}

export function isBuiltIn(permission: string): boolean {
  return PARTS.has(familyOf(permission));
}

export function covers(wider: string, permission: string): boolean {
  return wider === "*" || permission === wider || permission.startsWith(`${wider}.`);
}

/** Whether some use needs both. To ask for "db" is to ask for "db.write" too. */
export function overlaps(one: string, other: string): boolean {
  return covers(one, other) || covers(other, one);
}
