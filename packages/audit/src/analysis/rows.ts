// A summary's units and outside references, as rows of numbers. As objects, those of a large tree
// keep the garbage collector busy for longer than the linking takes.
import {
  NONE,
  type How,
  type Note,
  type Outside,
  type Ref,
  type UnitKind,
  type UnitSummary,
  type Use,
} from "./summary.js";

const HOWS: readonly How[] = ["call", "mention", "hold", "read", "write", "load"];
const KINDS: readonly UnitKind[] = ["function", "class", "object", "bag"];
const FROMS: readonly Outside["from"][] = ["builtin", "import", "require"];

/** Plain data, which goes between processes. */
export interface Rows {
  readonly cells: number[];
  /** What cells stand for by index. The first is for "none". */
  readonly words: string[];
  readonly rare: (Pick<Use, "deny" | "flag"> | readonly Note[])[];
  /** Where each row begins. */
  readonly units: number[];
  readonly outside: number[];
}

export class RowWriter {
  readonly rows: Rows = { cells: [], words: [""], rare: [{}], units: [], outside: [] };
  readonly #words = new Map<string, number>();

  #word(word: string): number {
    let index = this.#words.get(word);
    if (index === undefined) this.#words.set(word, (index = this.rows.words.push(word) - 1));
    return index;
  }

  #list(items: readonly number[]): void {
    const { cells } = this.rows;
    cells.push(items.length);
    for (const item of items) cells.push(item);
  }

  outside({ from, root, path }: Outside): Ref {
    const { cells, outside } = this.rows;
    outside.push(cells.length);
    cells.push(FROMS.indexOf(from), this.#word(root), path.length);
    for (const key of path) cells.push(this.#word(key));
    return -outside.length;
  }

  unit(unit: UnitSummary): void {
    const { cells, rare, units } = this.rows;
    const { name, notes, members, uses } = unit;
    units.push(cells.length);
    cells.push(
      KINDS.indexOf(unit.kind),
      name === undefined ? 0 : this.#word(name),
      Number(unit.escapes),
      notes.length > 0 ? rare.push(notes) - 1 : 0,
      uses.length,
    );
    for (const { ref, how, line, column, deny, flag } of uses)
      cells.push(
        ref,
        HOWS.indexOf(how),
        line,
        column,
        deny || flag ? rare.push({ deny, flag }) - 1 : 0,
      );
    this.#list(unit.edges);
    this.#list(unit.bases);
    this.#list(unit.returns);
    cells.push(members.length);
    for (const [key, refs] of members) {
      cells.push(this.#word(key));
      this.#list(refs);
    }
  }
}

class Reader {
  readonly #rows: Rows;
  #at: number;

  constructor(rows: Rows, at = 0) {
    this.#rows = rows;
    this.#at = at;
  }

  next(): number {
    return this.#rows.cells[this.#at++] as number;
  }

  word(): string {
    return this.#rows.words[this.next()] as string;
  }

  numbers(): readonly number[] {
    const length = this.next();
    return length === 0 ? NONE : this.#rows.cells.slice(this.#at, (this.#at += length));
  }

  list<T>(read: (reader: Reader, rows: Rows) => T): readonly T[] {
    const length = this.next();
    if (length === 0) return NONE;
    const items = [read(this, this.#rows)];
    while (items.length < length) items.push(read(this, this.#rows));
    return items;
  }
}

const readWord = (reader: Reader): string => reader.word();
const readMember = (reader: Reader) => [reader.word(), reader.numbers()] as const;

function readUse(reader: Reader, { rare }: Rows): Use {
  const ref = reader.next();
  const how = HOWS[reader.next()] as How;
  const line = reader.next();
  const column = reader.next();
  const { deny, flag } = rare[reader.next()] as Pick<Use, "deny" | "flag">;
  return { ref, how, line, column, deny, flag };
}

/** `ref` is negative. */
export function outsideAt(rows: Rows, ref: Ref): Outside {
  const reader = new Reader(rows, rows.outside[~ref]);
  return {
    from: FROMS[reader.next()] as Outside["from"],
    root: reader.word(),
    path: reader.list(readWord),
  };
}

export function kindAt({ cells, units }: Rows, index: number): UnitKind {
  return KINDS[cells[units[index] as number] as number] as UnitKind;
}

export function nameAt({ cells, units, words }: Rows, index: number): string | undefined {
  const name = cells[(units[index] as number) + 1];
  return name ? words[name] : undefined;
}

export function unitAt(rows: Rows, index: number): UnitSummary {
  const reader = new Reader(rows, (rows.units[index] as number) + 2);
  const escapes = reader.next() === 1;
  const notes = reader.next();
  return {
    kind: kindAt(rows, index),
    name: nameAt(rows, index),
    escapes,
    notes: notes > 0 ? (rows.rare[notes] as readonly Note[]) : NONE,
    uses: reader.list(readUse),
    edges: reader.numbers(),
    bases: reader.numbers(),
    returns: reader.numbers(),
    members: reader.list(readMember),
  };
}
