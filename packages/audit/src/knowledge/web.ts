import type { Classification, Table } from "./table.js";

const READ: Classification = [
  "storage.read",
  "medium",
  "Reads what the browser keeps for the site",
];
const WRITE: Classification = [
  "storage.write",
  "medium",
  "Changes what the browser keeps for the site",
];
const BOTH: Classification = [
  "storage",
  "medium",
  "Reads and changes what the browser keeps for the site",
];
const READ_COOKIES: Classification = ["storage.read", "medium", "Reads or sets cookies"];
const WRITE_COOKIES: Classification = ["storage.write", "medium", "Reads or sets cookies"];
const VARIABLE: Classification = ["env.read", "medium", "Reads environment variables"];
const PUBLIC_VARIABLE: Classification = ["env.read", "low", "Reads public environment variables"];

const variables = (effect: Classification, names: readonly string[]): Table[] =>
  names.map((name) => ({ name, whole: effect, contents: [effect, effect] }));

/** Browsers' storage, and the environment as bundlers and frameworks hand it over. */
export const WEB: readonly Table[] = [
  ...["localStorage", "sessionStorage"].map((name): Table => ({
    name: `globalThis.${name}`,
    whole: BOTH,
    contents: [READ, WRITE],
    holdsTexts: true,
    functions: [
      ["getItem key", ...READ],
      ["setItem removeItem clear", ...WRITE],
    ],
  })),
  {
    name: "globalThis.document",
    isQuiet: true,
    texts: [["cookie", READ_COOKIES, WRITE_COOKIES]],
  },
  {
    name: "globalThis.cookieStore",
    whole: BOTH,
    functions: [
      ["get getAll addEventListener", "storage.read", "medium", "Reads cookies"],
      ["set delete", "storage.write", "medium", "Sets or deletes a cookie"],
    ],
  },
  {
    name: "globalThis.indexedDB",
    whole: BOTH,
    functions: [
      ["open", ...BOTH],
      ["databases", ...READ],
      ["deleteDatabase", ...WRITE],
    ],
  },
  {
    name: "globalThis.caches",
    whole: BOTH,
    functions: [
      ["open default", ...BOTH],
      ["match has keys", ...READ],
      ["delete", ...WRITE],
    ],
  },
  { name: "navigator.storage", isQuiet: true, functions: [["getDirectory", ...BOTH]] },
  { name: "import.meta", isQuiet: true },
  {
    name: "import.meta.env",
    whole: VARIABLE,
    contents: [VARIABLE, ["env.write", "medium", "Changes environment variables"]],
    holdsTexts: true,
    // The bundler's own constants, which say how the code was built.
    harmless: "DEV PROD SSR MODE BASE_URL SITE ASSETS_PREFIX",
  },
  ...variables(VARIABLE, ["$env/static/private", "$env/dynamic/private", "astro:env/server"]),
  ...variables(PUBLIC_VARIABLE, ["$env/static/public", "$env/dynamic/public", "astro:env/client"]),
];
