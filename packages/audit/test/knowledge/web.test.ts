import { expect, test } from "vitest";
import { isNewlyKnown } from "../../src/knowledge/newly-known.js";
import { audited } from "../analysis/audited.js";
import { folder, found } from "../cli/run.js";

const CASES = {
  "send(import.meta.env.TOKEN)": ["import.meta.env env.read"],
  "const { TOKEN, DEV } = import.meta.env; a(TOKEN); b(TOKEN, DEV)": ["import.meta.env env.read"],
  "const { env } = import.meta; send(env[name])": ["import.meta.env env.read"],
  "send(import.meta.env)": ["import.meta.env env.read"],
  "a(import.meta.env.DEV, import.meta.env ? import.meta.env.MODE : 0, import.meta)": [],
  'localStorage.getItem("a")': ["localStorage.getItem storage.read"],
  'window.sessionStorage.setItem("a", b)': ["sessionStorage.setItem storage.write"],
  "send(localStorage.token)": ["localStorage storage.read"],
  "localStorage[key] = 1": ["localStorage storage.write"],
  "persist(localStorage)": ["localStorage storage"],
  'if (typeof localStorage !== "undefined" && window.indexedDB) a()': [],
  "function f(localStorage, caches) { localStorage.clear(); caches.open() }": [],
  'const all = document.cookie; a(all); all.split(";")': ["document.cookie storage.read"],
  'const d = window.document; d.cookie = "a=1"': ["document.cookie storage.write"],
  "a(document, document.body, document[key]); document.title = 1": [],
  'cookieStore.get("a")': ["cookieStore.get storage.read"],
  'indexedDB.open("a")': ["indexedDB.open storage"],
  "self.caches.match(request)": ["caches.match storage.read"],
  "navigator.storage.getDirectory()": ["navigator.storage.getDirectory storage"],
  'import { KEY } from "$env/static/private"; send(KEY)': ["$env/static/private env.read"],
  'import { env } from "$env/dynamic/public"; send(env.A)': ["$env/dynamic/public env.read"],
  'import { getSecret } from "astro:env/server"; getSecret("A")': ["astro:env/server env.read"],
};

test("storage and the bundlers' environment are reported, and tests for them are not", async () => {
  const sources = Object.keys(CASES);
  const { findings } = await audited(
    Object.fromEntries(sources.map((text, i) => [`${i}.js`, text])),
  );
  const uses = (i) =>
    findings.filter(({ file }) => file === `${i}.js`).map((f) => `${f.api} ${f.permission}`);
  expect(Object.fromEntries(sources.map((text, i) => [text, uses(i)]))).toEqual(CASES);
  expect(findings.filter(({ api }) => !isNewlyKnown(api))).toEqual([]);
  expect(isNewlyKnown("navigator.sendBeacon")).toBe(false);
});

test("filters, the config and deny comments know storage", async () => {
  const files = { "package.json": { name: "app" }, "a.js": "localStorage.clear(); fetch(a);" };
  const root = folder(files);
  expect((await found(root, "audit --only storage")).uses).toEqual(["app storage.write"]);
  expect((await found(root, "audit --skip storage.write")).uses).toEqual(["app net.connect"]);
  for (const more of [
    { "capward.json": { version: 1, deny: ["storage"] } },
    { "a.js": `// @capward deny storage.write\n\n${files["a.js"]}` },
  ]) {
    expect(await found(folder({ ...files, ...more }), "check-deny")).toMatchObject({
      code: 1,
      uses: ["app storage.write"],
    });
  }
});
