// Runs each operation with nothing lacking, and then with each of its acquisitions failing in turn.
// By `limit`, it leaves 0, 1, 2… descriptors free. By `injection`, it fails the first, second… call
// of Node's that needs a descriptor, memory or room for a directory. The seed picks the error.
import { getEventListeners } from "node:events";
import nodeFs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { dirname } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { testRoot } from "@capward/core/testing";
import { limited } from "@capward/runtime";
import { dir, fs } from "@capward/std";
import fc from "fast-check";
import { LASTING } from "./lasting.mjs";
import { LINKS, OPERATIONS, TREE } from "./operations.mjs";

const [top, how, seed, reach] = process.argv.slice(2);
const picks = fc.sample(fc.nat(), { seed: Number(seed), numRuns: 101 });
const NEEDS = { lstat: ["ENOMEM"], readlink: ["ENOMEM"], mkdir: ["ENOSPC"] };
for (const name of ["open", "opendir", "readdir", "readFile", "writeFile", "copyFile"])
  NEEDS[name] = ["EMFILE", "ENFILE"];

// The list of mounts is read again each second, at a point that would vary with the machine's load.
performance.now = () => 0;

let [countdown, injected, runs] = [-1, undefined, 0];
function inject(object, key, name, fail, codes = NEEDS[name]) {
  const real = object[key];
  object[key] = (...args) => {
    // Anything but an absolute path is a descriptor or a trial of the arguments.
    if (!String(args[0]).startsWith("/") || countdown-- !== 0) return real(...args);
    injected = codes[picks[runs % picks.length] % codes.length];
    return fail(Object.assign(new Error(injected), { code: injected, syscall: name }), args);
  };
}
function raise(error) {
  throw error;
}
for (const name of how === "injection" ? Object.keys(NEEDS) : []) {
  inject(nodeFs, name, name, (error, args) => process.nextTick(args.at(-1), error));
  inject(nodeFs.promises, name, name, (error) => Promise.reject(error));
  inject(nodeFs, `${name}Sync`, name, raise);
}
// A process's first watcher needs a descriptor, and each counts towards a limit of the user's.
if (how === "injection") inject(nodeFs, "watch", "watch", raise, ["EMFILE", "ENOSPC"]);
syncBuiltinESMExports();

function state(at) {
  const stats = nodeFs.lstatSync(at);
  if (stats.isSymbolicLink()) return "link";
  if (stats.isFile())
    return `${nodeFs.readFileSync(at, "utf8")} ${stats.mode} ${stats.mtimeMs < 1e6}`;
  const entry = (name) => `${name.replace(/^temp.*/, "temp")}: ${state(`${at}/${name}`)}`;
  return `{${nodeFs.readdirSync(at).map(entry).join()}}`;
}

let fresh;
function build() {
  if (state(top) === fresh) return;
  for (const name of ["in", "out"])
    nodeFs.rmSync(`${top}/${name}`, { recursive: true, force: true });
  for (const [name, content] of Object.entries(TREE)) {
    nodeFs.mkdirSync(dirname(`${top}/${name}`), { recursive: true });
    nodeFs.writeFileSync(`${top}/${name}`, content);
  }
  for (const [name, text] of Object.entries(LINKS)) nodeFs.symlinkSync(text, `${top}/${name}`);
  fresh = state(top);
}

function takeAllBut(free) {
  const taken = [];
  try {
    for (;;) taken.push(nodeFs.openSync("/dev/null"));
  } catch {
    for (const fd of taken.splice(0, free)) nodeFs.closeSync(fd);
  }
  return taken;
}

const TWO_PATHS = /^(copyFile|cp|link|rename|symlink)$/;
const openCount = () => nodeFs.readdirSync("/dev/fd").length;
const waiting = () =>
  process.getActiveResourcesInfo().filter((kind) => /^(FSEventWrap|Timeout)$/.test(kind)).length;
const guarded = () => state(`${top}/out`) + state(`${top}/in/k`);
build();
const untouched = guarded();
const all = testRoot().grant("fs");
const isUnscoped = reach === "unscoped";
const held = isUnscoped ? all : all.within(dir(`${top}/in`, { except: ["**/.env"] }));

async function attempt(operation, form, point) {
  build();
  runs++;
  const { cap } = limited(held, { uses: 1 });
  const at = (path) => `${top}/in/${path}`;
  // A watcher that has gone deaf would otherwise wait for ever.
  const signal = AbortSignal.timeout(60_000);
  const call = async (name, ...args) => {
    const paths = args.splice(0, TWO_PATHS.test(name) ? 2 : 1).map(at);
    return fs[name + form](cap, ...paths, ...args);
  };
  const before = openCount();
  const taken = how === "limit" && point >= 0 ? takeAllBut(point) : [];
  [countdown, injected] = [point, undefined];
  const outcome = await (async () => operation(call, { cap, at, signal }))().then(
    (value) => `gave ${JSON.stringify(value)}`,
    (error) => error.code ?? String(error),
  );
  countdown = -1;
  for (const fd of taken) nodeFs.closeSync(fd);
  const isCharged = await fs.access(cap, `${top}/in`).then(
    () => false,
    () => true,
  );
  // Node lets go of a closed watcher at the end of the loop's turn.
  for (let turns = 0; turns < 2; turns++) await nextTurn();
  const left = waiting() + getEventListeners(signal, "abort").length;
  return { outcome, isCharged, left, leaked: openCount() - before, after: state(top) };
}

const faults = [];
let shortages = 0;
for (const [name, operation] of Object.entries({ ...OPERATIONS, ...LASTING })) {
  if (isUnscoped && (name.startsWith("refused") || name in LASTING)) continue;
  for (const form of name in LASTING ? [""] : ["", "Sync"]) {
    const right = await attempt(operation, form, -1);
    if (/\.env|away|without a word/.test(right.outcome) && name in LASTING)
      faults.push(`${name}: ${right.outcome}`);
    if (!right.outcome.startsWith(name.startsWith("refused") ? "ERR_CAP_SCOPE" : "gave"))
      faults.push(`${name}${form}: ${right.outcome} with nothing lacking`);
    for (let point = 0, isOver = false; !isOver; point++) {
      const { outcome, isCharged, left, leaked, after } = await attempt(operation, form, point);
      const fault = (what) => faults.push(`${name}${form} at ${point}: ${what}`);
      const isShort = outcome === (how === "limit" ? "EMFILE" : injected);
      if (isShort) shortages++;
      else if (outcome !== right.outcome || after !== right.after) fault(outcome);
      // An injected failure can strike between the charge and the act, as another thread could.
      if (how === "limit" && isShort && isCharged && after === fresh) fault("charged for nothing");
      if (leaked !== 0) fault("a descriptor was left");
      if (left !== 0) fault("a watcher, timer or listener was left");
      if (guarded() !== untouched) fault("an escape");
      isOver = how === "limit" ? !isShort : injected === undefined;
    }
  }
}
console.log(JSON.stringify({ faults, shortages }));
