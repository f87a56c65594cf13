import { covers } from "../policy/permissions.js";

/** The APIs, each with its members, that were unknown when version 1 baselines were written. */
const NEWLY_KNOWN_APIS: readonly string[] = [
  "import.meta.env",
  "$env/static/private",
  "$env/static/public",
  "$env/dynamic/private",
  "$env/dynamic/public",
  "astro:env/server",
  "astro:env/client",
  "localStorage",
  "sessionStorage",
  "document.cookie",
  "cookieStore",
  "indexedDB",
  "caches",
  "navigator.storage",
];

/** Whether a version 1 baseline would have left out a finding with this `api`. */
export function isNewlyKnown(api: string): boolean {
  return NEWLY_KNOWN_APIS.some((name) => covers(name, api));
}
