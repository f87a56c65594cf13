/** What a file's surroundings change about its meaning. Few files have any. */
export interface Settings {
  /** The compiler keeps an import that is used for types alone. */
  readonly keepsImports?: boolean;
  /** Specifiers that stand for built-in modules. */
  readonly builtins?: readonly (readonly [specifier: string, name: string])[];
}

/** No path holds this character. */
const SEPARATOR = "\0";

export const requestFor = (path: string, settings: Settings): string =>
  path + SEPARATOR + JSON.stringify(settings);

/** A bare path is a request too. */
export function readRequest(request: string): { path: string; settings: Settings } {
  const [path = "", settings = "{}"] = request.split(SEPARATOR);
  return { path, settings: JSON.parse(settings) as Settings };
}
