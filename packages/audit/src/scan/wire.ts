// A summary between processes. As plain JSON it would be as large as the source.
import {
  NONE,
  type How,
  type Note,
  type Outside,
  type Ref,
  type Summary,
  type UnitKind,
  type UnitSummary,
  type Use,
} from "../analysis/summary.js";

const HOWS: readonly How[] = ["call", "mention", "hold", "read", "write", "load"];
const KINDS: readonly UnitKind[] = ["function", "class", "object", "bag"];

/** An empty list is 0. A ref is a unit's index, or the complement of an index into `outside`. */
type List<T> = readonly T[] | 0;
type WireUse = readonly [
  ref: number,
  how: number,
  line: number,
  column: number,
  more?: Pick<Use, "deny" | "flag">,
];
type WireUnit = readonly [
  kind: number,
  name: string | 0,
  uses: List<WireUse>,
  edges: List<number>,
  notes: List<Note>,
  members: List<readonly [string, List<number>]>,
  bases: List<number>,
  returns: List<number>,
  escapes: number,
];

export interface Wire {
  readonly outside: readonly (readonly [Outside["from"], string, ...string[]])[];
  readonly units: readonly WireUnit[];
  readonly exports: List<number>;
  readonly hasDeny: boolean;
}

const packed = <T, U>(list: readonly T[], each: (item: T) => U): List<U> =>
  list.length > 0 ? list.map(each) : 0;
const unpacked = <T, U>(list: List<T>, each: (item: T) => U): readonly U[] =>
  list === 0 ? NONE : list.map(each);

export function toWire({ units, exports, hasDeny }: Summary): Wire {
  const outside = new Map<Outside, number>();
  const ref = (given: Ref): number => {
    if (typeof given === "number") return given;
    if (!outside.has(given)) outside.set(given, ~outside.size);
    return outside.get(given) ?? 0;
  };
  const use = ({ ref: used, how, line, column, deny, flag }: Use): WireUse =>
    deny || flag
      ? [ref(used), HOWS.indexOf(how), line, column, { deny, flag }]
      : [ref(used), HOWS.indexOf(how), line, column];
  return {
    units: units.map((unit) => [
      KINDS.indexOf(unit.kind),
      unit.name ?? 0,
      packed(unit.uses, use),
      unit.edges.length > 0 ? unit.edges : 0,
      unit.notes.length > 0 ? unit.notes : 0,
      packed(unit.members, ([key, refs]) => [key, packed(refs, ref)] as const),
      packed(unit.bases, ref),
      packed(unit.returns, ref),
      Number(unit.escapes),
    ]),
    exports: packed(exports, ref),
    outside: Array.from(outside.keys(), ({ from, root, path }) => [from, root, ...path]),
    hasDeny,
  };
}

export function fromWire(wire: Wire): Summary {
  const outside = wire.outside.map((row): Outside => ({
    from: row[0],
    root: row[1],
    path: row.slice(2),
  }));
  const ref = (given: number): Ref => (given >= 0 ? given : (outside[~given] as Outside));
  const use = (row: WireUse): Use => ({
    ref: ref(row[0]),
    how: HOWS[row[1]] as How,
    line: row[2],
    column: row[3],
    deny: row[4]?.deny,
    flag: row[4]?.flag,
  });
  const unit = (row: WireUnit): UnitSummary => ({
    kind: KINDS[row[0]] as UnitKind,
    name: row[1] === 0 ? undefined : row[1],
    uses: unpacked(row[2], use),
    edges: row[3] || NONE,
    notes: row[4] || NONE,
    members: unpacked(row[5], (member) => [member[0], unpacked(member[1], ref)] as const),
    bases: unpacked(row[6], ref),
    returns: unpacked(row[7], ref),
    escapes: row[8] === 1,
  });
  return {
    units: wire.units.map(unit),
    exports: unpacked(wire.exports, ref),
    hasDeny: wire.hasDeny,
  };
}
