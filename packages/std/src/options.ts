export type Options = Record<string, unknown>;

/**
 * Reads each option once, inherited ones too, as Node would see them. A getter that answered twice
 * could show one value to the check and another to Node.
 */
export function snapshot(options: object): Options {
  const copy: Options = {};
  for (const key in options) if (key !== "__proto__") copy[key] = (options as Options)[key];
  return copy;
}
