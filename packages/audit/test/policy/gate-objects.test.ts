import { expect, test } from "vitest";
import { dep, newAfter } from "./gate.js";

// As in Express and axios, the methods are put on the object in a way that cannot be followed.
const web = dep("web", {
  "index.js": `const http = require("node:http");
const mix = require("./mix.js");
function create() {
  const app = { start() { http.createServer().listen(0); } };
  mix(app, ["route", "send"]);
  return app;
}
module.exports = create();
module.exports.create = create;`,
  "mix.js": `module.exports = (to, names) => { for (const name of names) Reflect.set(to, name, to.start); };`,
});
const APP = `import web from "web";\nexport const app = web.create();\napp.route("/a");\n`;
const before = { ...web, "src/app.js": APP };

test.each([
  ["beside the first", { "src/app.js": `${APP}app.route("/b");\n` }],
  ["in another file", { "src/b.js": `import { app } from "./app.js";\napp.route("/b");\n` }],
])("one more method that cannot be found, %s, gains nothing", async (_, changes) => {
  expect(await newAfter(before, changes)).toEqual([]);
});

test("one more such call of the package itself is new", async () => {
  const more = `${APP}export const ping = () => web.send("/b");\n`;
  expect(await newAfter(before, { "src/app.js": more })).toEqual(["src/app.js:4 net.listen"]);
});

test("the first such call is new, since it gains the permission", async () => {
  const idle = dep("web", {
    "index.js": `exports.create = () => require("./app.js");`,
    "app.js": `const app = { start() { require("node:http").createServer(); } };
module.exports = app;
for (const name of process.argv) app[name] = app.start;`,
  });
  const made = `import web from "web";\nexport const app = web.create();\n`;
  const fresh = await newAfter({ ...idle, "src/app.js": made }, { "src/app.js": APP });
  expect(fresh).toEqual(["src/app.js:3 net.listen"]);
});
