import { createHash } from "node:crypto";

/** Choices that follow from the seed. How the processes interleave does not. */
export function chanceOf(seed) {
  let count = 0;
  const below = (n) =>
    createHash("sha256").update(`${seed} ${count++}`).digest().readUInt32BE() % n;
  const pick = (items) => items[below(items.length)];
  const shuffle = (items) => {
    const left = [...items];
    return items.map(() => left.splice(below(left.length), 1)[0]);
  };
  return { below, pick, shuffle };
}

/** Milliseconds on the clock that all processes of a machine share. */
export const now = () => Number(process.hrtime.bigint()) / 1e6;
