import { existsSync } from "node:fs";
import { checkGrant, placeInGrant, type GrantPlace } from "@capward/std/internal";
import { readJsonFile, type JsonFile } from "./json-file.js";
import type { PlacedGrant } from "./warnings.js";

const CONFIG = "capward.json";

export interface SavedGrant extends PlacedGrant {
  readonly file: string;
}

function grantAt(json: JsonFile, value: unknown, ...path: readonly string[]): PlacedGrant {
  const place: GrantPlace = (...keys) =>
    `${json.place([...path, ...keys])}: ${placeInGrant(...keys)}`;
  return { grant: checkGrant(value, place), place };
}

function named(name: string): PlacedGrant {
  const hint = existsSync(name) ? ` For the file of that name, write ./${name}.` : "";
  if (!existsSync(CONFIG))
    throw new Error(`There is no ${CONFIG} here to find the grant "${name}" in.${hint}`);
  const json = readJsonFile(CONFIG);
  const { version, grants } = Object(json.value) as { version?: unknown; grants?: unknown };
  if (version !== 1)
    throw new Error(`${json.place(["version"])}: this release needs "version": 1.`);
  const all = new Map(Object.entries(typeof grants === "object" ? (grants ?? {}) : {}));
  if (all.has(name)) return grantAt(json, all.get(name), "grants", name);
  const known =
    all.size > 0 ? `It has: ${[...all.keys()].slice(0, 20).join(", ")}.` : 'It has no "grants".';
  throw new Error(`${CONFIG} has no grant "${name}". ${known}${hint}`);
}

/** The spelling alone tells a file from a name, or a command could plant a file for the next run. */
export function savedGrant(nameOrFile: string): SavedGrant {
  if (!/\/|\.jsonc?$/i.test(nameOrFile)) return { file: CONFIG, ...named(nameOrFile) };
  const json = readJsonFile(nameOrFile);
  if ("grants" in Object(json.value))
    throw new Error(`${nameOrFile} holds grants by name. Run in its directory with --grant NAME.`);
  return { file: nameOrFile, ...grantAt(json, json.value) };
}
