// Runs real packages on temporary files and a loopback server, and prints each file that was seen
// calling one of Node's I/O functions. It shares no table with the audit, which it is there to check.
const fs = require("node:fs");
const path = require("node:path");

const seen = new Set();
function note(permission, wrapper) {
  const holder = {};
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = (_, frames) => frames;
  Error.captureStackTrace(holder, wrapper);
  const file = holder.stack.map((frame) => frame.getFileName()).find(Boolean);
  Error.prepareStackTrace = prepareStackTrace;
  if (file?.includes("node_modules"))
    seen.add(`${permission} ${path.relative(__dirname, file.replace("file://", ""))}`);
}

function trace(object, permission, names) {
  for (const name of names.split(" ").flatMap((each) => [each, `${each}Sync`])) {
    if (typeof object[name] !== "function") continue;
    object[name] = new Proxy(object[name], {
      apply: function apply(target, self, args) {
        note(permission, apply);
        return Reflect.apply(target, self, args);
      },
    });
  }
}

for (const api of [fs, fs.promises]) {
  trace(
    api,
    "fs.read",
    "readFile readdir opendir stat lstat access exists realpath readlink createReadStream watch",
  );
  trace(
    api,
    "fs.write",
    "writeFile appendFile mkdir mkdtemp rm rmdir unlink rename copyFile symlink chmod utimes createWriteStream",
  );
  trace(api, "fs", "open");
}
trace(require("node:http"), "net.connect", "request get");
trace(require("node:http"), "net.listen", "createServer");
trace(require("node:net"), "net.connect", "connect createConnection");
trace(require("node:child_process"), "process.spawn", "spawn exec execFile fork");
process.env = new Proxy(process.env, {
  get: function get(target, key) {
    note("env.read", get);
    return target[key];
  },
  set: function set(target, key, value) {
    note("env.write", set);
    return Reflect.set(target, key, value);
  },
});
require("node:module").syncBuiltinESMExports();

async function work(top) {
  const at = (name) => path.join(top, name);
  const { once } = require("node:events");
  await require("fs-extra").outputFile(at("src/a.js"), "module.exports = 1;\n");
  await require("fs-extra").copy(at("src"), at("copy"));
  await require("mkdirp").mkdirp(at("made/deep"));
  await require("glob").glob("**/*.js", { cwd: top });
  await require("tar").create({ file: at("a.tar"), cwd: top }, ["src"]);
  await require("tar").extract({ file: at("a.tar"), cwd: at("made") });
  await require("rimraf").rimraf(at("made"));
  fs.writeFileSync(at(".env"), "TRACED=1");
  require("dotenv").config({ path: at(".env"), quiet: true });
  await require("execa")("node", ["-e", ""]);
  require("cross-spawn").sync("node", ["-e", ""]);
  const watcher = require("chokidar").watch(top);
  await once(watcher, "ready");
  await watcher.close();
  require("pino")(require("pino").destination({ dest: at("log"), sync: true })).info(
    require("chalk").red("hello"),
  );

  const express = require("express");
  const server = express().use(express.static(top)).listen(0, "127.0.0.1");
  await once(server, "listening");
  const host = `127.0.0.1:${server.address().port}`;
  await require("axios").get(`http://${host}/src/a.js`, { proxy: false });
  await require("got")(`http://${host}/src/a.js`);
  await (await require("node-fetch")(`http://${host}/src/a.js`)).text();
  const WebSocket = require("ws");
  new WebSocket.Server({ server }).on("connection", (socket) => socket.close());
  await once(new WebSocket(`ws://${host}`), "close");

  await new (require("eslint").ESLint)({ cwd: top, useEslintrc: false, cache: true }).lintFiles([
    "src",
  ]);
  await new Promise((resolve, reject) => {
    require("webpack")(
      { mode: "development", context: top, entry: "./src/a.js", output: { path: at("out") } },
      (error) => (error ? reject(error) : resolve()),
    );
  });
}

const top = fs.mkdtempSync(path.join(require("node:os").tmpdir(), "capward-traced-"));
work(top)
  .finally(() => fs.rmSync(top, { recursive: true }))
  .then(
    () => process.stdout.write(JSON.stringify([...seen]), () => process.exit(0)),
    (error) => {
      console.error(error);
      process.exit(1);
    },
  );
