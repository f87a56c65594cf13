/** How a platform compares resolved paths. Both comparisons err on the side of refusing. */
export interface PathRules {
  readonly sep: string;
  /** Whether `target` is certainly `root` or below it. */
  contains(root: string, target: string): boolean;
  /** Whether it may be, under some other spelling that the file system takes for the same name. */
  mayContain(root: string, target: string): boolean;
  /** The spelling in which patterns are matched, with `/` between names. */
  comparable(text: string): string;
  /** Whether `name` is one entry of a directory, and no other name for something else. */
  isEntryName(name: string): boolean;
}

const MAX_NAME_BYTES = 255;

/** Node writes every lone surrogate as U+FFFD, so names that differ in one would share an entry. */
function isSegment(name: string): boolean {
  if (name === "" || name === "." || name === ".." || name.length > MAX_NAME_BYTES) return false;
  if (name.includes("/") || name.includes("\\") || name.includes("\0")) return false;
  return name.isWellFormed() && Buffer.byteLength(name) <= MAX_NAME_BYTES;
}

function below(root: string, target: string, sep: string): boolean {
  if (!target.startsWith(root)) return false;
  return target.length === root.length || target[root.length] === sep || root.endsWith(sep);
}

const fold = (text: string): string => text.normalize("NFD").toLowerCase().toUpperCase();

export const linuxRules: PathRules = {
  sep: "/",
  contains: (root, target) => below(root, target, "/"),
  mayContain: (root, target) => below(root, target, "/"),
  comparable: (text) => text,
  isEntryName: isSegment,
};

/** A volume may or may not tell apart letter case, and composed from decomposed accents. */
export const macRules: PathRules = {
  ...linuxRules,
  mayContain: (root, target) => below(fold(root), fold(target), "/"),
  comparable: fold,
};

const DEVICE = /^(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³]) *(\..*)?$/i;
const SHORT_NAME = /^[^.]{1,6}~\d+(\.[^.]{1,3})?$/;

/** A drive or share, then the names below it; `undefined` for what is no ordinary file's path. */
function windowsNames(path: string): string[] | undefined {
  const plain = path
    .replaceAll("/", "\\")
    .replace(/^\\\\\?\\UNC\\/i, "\\\\")
    .replace(/^\\\\\?\\(?=[a-z]:)/i, "");
  const [, volume, rest] = /^([a-z]:(?=\\)|\\\\(?![.?]\\)[^\\]+\\[^\\]+)(.*)$/is.exec(plain) ?? [];
  const names = rest?.split("\\").filter(Boolean);
  // A colon names a stream of another file, and Windows drops a final dot or space.
  if (!volume || !names || names.some((name) => DEVICE.test(name) || /:|[. ]$/.test(name)))
    return undefined;
  return [volume, ...names];
}

/** NTFS compares letter by letter, so "ß" is not "SS". */
const upper = (name: string): string =>
  name.replace(/./g, (letter) => {
    const big = letter.toUpperCase();
    return big.toLowerCase() === letter ? big : letter;
  });

export const windowsRules: PathRules = {
  sep: "\\",
  comparable: (text) => fold(windowsNames(text)?.join("/") ?? text),
  isEntryName: (name) =>
    isSegment(name) &&
    !DEVICE.test(name) &&
    !SHORT_NAME.test(name) &&
    !/[\p{Cc}<>:"|?*]|[. ]$/u.test(name),
  contains(root, target) {
    const names = windowsNames(target);
    return (
      !!names && !!windowsNames(root)?.every((name, i) => upper(name) === upper(names[i] ?? ""))
    );
  },
  mayContain(root, target) {
    const names = windowsNames(target);
    const matches = (name: string, other = ""): boolean =>
      fold(name) === fold(other) || SHORT_NAME.test(other);
    return !names || (windowsNames(root)?.every((name, i) => matches(name, names[i])) ?? true);
  },
};

export const rules: PathRules =
  process.platform === "win32"
    ? windowsRules
    : process.platform === "darwin"
      ? macRules
      : linuxRules;

/** Appends without normalising: `link/..` is not the directory that holds `link`. */
export function child(parent: string, name: string): string {
  return parent.endsWith(rules.sep) ? parent + name : parent + rules.sep + name;
}

export function endsInSeparator(path: string): boolean {
  return path.endsWith("/") || path.endsWith(rules.sep);
}
