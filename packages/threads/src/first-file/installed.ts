// `#first-file` as Node loads it.

/** Whether a worker can import the module that a custom scope's recipe names. */
export const IMPORTS_RECIPES: boolean = true;

/** What a worker runs before the user's file. */
export function firstFile(): URL {
  return new URL("../bootstrap.js", import.meta.url);
}
