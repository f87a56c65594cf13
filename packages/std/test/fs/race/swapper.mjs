// Swaps each slot between the real thing and a link to outside, until its parent goes away.
// Usage: swapper.mjs SCOPE OUTSIDE. It never follows a link, so it changes nothing outside itself.
import * as fs from "node:fs";
import { dirname } from "node:path";

const [scope, outside] = process.argv.slice(2);
const fillFile = (at) => fs.writeFileSync(at, "inside");
function fillDirectory(at) {
  fs.mkdirSync(`${at}/deep`, { recursive: true });
  for (const name of ["keep", "victim", "deep/keep"]) fillFile(`${at}/${name}`);
}
const slots = [
  { at: `${scope}/swapped`, target: outside, fill: fillDirectory },
  { at: `${scope}/top/swapped`, target: outside, fill: fillDirectory },
  { at: `${scope}/final`, target: `${outside}/keep`, fill: fillFile },
].map((slot, i) => ({ ...slot, parked: `${scope}/parked-${i}`, link: `${scope}/link-${i}` }));

/** The other process removes and makes the same names, so any step can fail. */
function worked(step) {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}

function place(from, at) {
  if (worked(() => fs.renameSync(from, at))) return;
  worked(() => fs.mkdirSync(dirname(at)));
  worked(() => fs.renameSync(at, `${scope}/discarded`));
  worked(() => fs.renameSync(from, at));
  worked(() => fs.rmSync(`${scope}/discarded`, { recursive: true, force: true }));
}

const parent = process.ppid;
fs.writeSync(1, "ready\n");
for (let round = 0; process.ppid === parent; round++) {
  for (const { at, target, parked, link } of slots) {
    worked(() => fs.symlinkSync(target, link));
    // A link stays where it is: parked, it would be filled through.
    worked(() => fs.lstatSync(at).isSymbolicLink() || fs.renameSync(at, parked));
    place(link, at);
  }
  for (const { at, parked, fill } of slots) {
    if (round % 16 === 0 || !fs.existsSync(parked)) worked(() => fill(parked));
    worked(() => fs.unlinkSync(at));
    place(parked, at);
  }
}
