import { existsSync } from "node:fs";
import { checkGrant, placeInGrant, type GrantPlace } from "@capward/std/internal";
import { BAD_ENCODING, readJsonFile, type JsonFile } from "./json-file.js";
import type { PlacedGrant } from "./warnings.js";

const CONFIG = "capward.json";

export interface SavedGrant extends PlacedGrant {
  readonly file: string;
}

function grantAt(file: string, json: JsonFile, value: unknown, ...path: string[]): SavedGrant {
  // A guessed character would make a denied path another one.
  if (json.isLossy && JSON.stringify(value).includes("\ufffd"))
    throw new Error(`Cannot read ${file}: ${BAD_ENCODING}.`);
  const place: GrantPlace = (...keys) =>
    `${json.place([...path, ...keys])}: ${placeInGrant(...keys)}`;
  return { file, grant: checkGrant(value, place), place };
}

function named(name: string): SavedGrant {
  const hint = existsSync(name) ? ` For the file of that name, write ./${name}.` : "";
  if (!existsSync(CONFIG))
    throw new Error(`There is no ${CONFIG} here to find the grant "${name}" in.${hint}`);
  const json = readJsonFile(CONFIG, { allowPipe: true });
  const { version, grants } = Object(json.value) as { version?: unknown; grants?: unknown };
  if (version !== 1)
    throw new Error(`${json.place(["version"])}: this release needs "version": 1.`);
  const all = new Map(Object.entries(typeof grants === "object" ? (grants ?? {}) : {}));
  if (all.has(name)) return grantAt(CONFIG, json, all.get(name), "grants", name);
  const known =
    all.size > 0 ? `It has: ${[...all.keys()].slice(0, 20).join(", ")}.` : 'It has no "grants".';
  throw new Error(`${CONFIG} has no grant "${name}". ${known}${hint}`);
}

/** The spelling alone tells a file from a name, or a command could plant a file for the next run. */
export function savedGrant(nameOrFile: string): SavedGrant {
  if (!/\/|\.jsonc?$/i.test(nameOrFile)) return named(nameOrFile);
  const json = readJsonFile(nameOrFile, { allowPipe: true });
  if ("grants" in Object(json.value))
    throw new Error(`${nameOrFile} holds grants by name. Run in its directory with --grant NAME.`);
  return grantAt(nameOrFile, json, json.value);
}
