// Scoped calls against plain Node's, at two sizes ten times apart, by processor time.
import nodeFs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dir, fs } from "capward";
import { testRoot } from "capward/testing";
import { duration, median, ratio, type Figure } from "../measure.js";

type Call = (...args: unknown[]) => unknown;
type Functions = Record<string, Call | undefined>;

interface Case {
  readonly name: string;
  readonly unit: string;
  readonly size: number;
  /** Sets up an empty directory once. `before` runs ahead of each turn, and is not timed. */
  prepare(top: string, size: number): { before?(): void; run(call: Call): unknown };
}

const recursive = true;
const clear = (path: string): void => nodeFs.rmSync(path, { recursive, force: true });

function fill(directory: string, count: number): string[] {
  nodeFs.mkdirSync(directory);
  const paths = Array.from({ length: count }, (_, i) => join(directory, `${i}`));
  for (const path of paths) nodeFs.writeFileSync(path, "x");
  return paths;
}

const CASES: Case[] = [
  {
    name: "stat",
    unit: "files",
    size: 200,
    prepare(top, size) {
      const paths = fill(`${top}/a`, size);
      return {
        async run(call) {
          for (const path of paths) {
            const result = call(path);
            if (result instanceof Promise) await result;
          }
        },
      };
    },
  },
  {
    name: "readdir",
    unit: "entries",
    size: 200,
    prepare(top, size) {
      fill(`${top}/a`, size);
      return {
        async run(call) {
          for (let i = 0; i < 20; i++) await call(`${top}/a`);
        },
      };
    },
  },
  {
    name: "rename",
    unit: "files",
    size: 50,
    prepare(top, size) {
      const paths = fill(`${top}/a`, size);
      return {
        async run(call) {
          for (const path of paths) {
            await call(path, `${path}x`);
            await call(`${path}x`, path);
          }
        },
      };
    },
  },
  {
    name: "rename",
    unit: "entries of one directory",
    size: 200,
    prepare(top, size) {
      fill(`${top}/a`, size);
      return {
        async run(call) {
          for (let i = 0; i < 20; i++) {
            await call(`${top}/a`, `${top}/b`);
            await call(`${top}/b`, `${top}/a`);
          }
        },
      };
    },
  },
  {
    name: "rm",
    unit: "files in a tree",
    size: 100,
    prepare: (top, size) => ({
      before: () => void fill(`${top}/a`, size),
      run: (call) => call(`${top}/a`, { recursive }),
    }),
  },
  ...[3, 100].map((size): Case => ({
    name: "mkdir",
    unit: "new levels",
    size,
    prepare(top, levels) {
      const paths = Array.from({ length: levels < 100 ? 20 : 1 }, (_, i) => `${top}/${i}`);
      return {
        before: () => paths.forEach(clear),
        async run(call) {
          for (const path of paths) await call(path + "/d".repeat(levels - 1), { recursive });
        },
      };
    },
  })),
  {
    name: "cp",
    unit: "files",
    size: 500,
    prepare(top, size) {
      fill(`${top}/a`, size);
      return {
        before: () => clear(`${top}/b`),
        run: (call) => call(`${top}/a`, `${top}/b`, { recursive }),
      };
    },
  },
];

/** The median nanoseconds of a turn, counting the pool's threads and the kernel. */
async function compare(one: Case, size: number, form: "" | "Sync") {
  const top = nodeFs.realpathSync(nodeFs.mkdtempSync(join(tmpdir(), "capward-bench-")));
  const cap = testRoot().grant("fs").within(dir(top));
  const [plain, ours] = [form ? nodeFs : nodeFs.promises, fs] as unknown as [Functions, Functions];
  const [theirCall, ourCall] = [plain[one.name + form], ours[one.name + form]];
  if (!theirCall || !ourCall) throw new Error(`There is no ${one.name + form}.`);
  const calls: Record<"Node" | "scoped", Call> = {
    Node: (...args) => theirCall(...args),
    scoped: (...args) => ourCall(cap, ...args),
  };
  const times = { Node: [] as number[], scoped: [] as number[] };
  try {
    const turn = one.prepare(top, size);
    const rounds = size >= 5000 ? 3 : size === one.size ? 9 : 5;
    for (let round = 0; round < rounds; round++) {
      for (const who of round % 2 ? (["Node", "scoped"] as const) : (["scoped", "Node"] as const)) {
        turn.before?.();
        const start = process.cpuUsage();
        await turn.run(calls[who]);
        const { user, system } = process.cpuUsage(start);
        times[who].push((user + system) * 1000);
      }
    }
  } finally {
    clear(top);
  }
  return { Node: median(times.Node), scoped: median(times.scoped) };
}

export default async function suite(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const one of CASES) {
    for (const form of ["", "Sync"] as const) {
      // The larger goes first, so that the smaller does not pay for compiling the code.
      const large = await compare(one, 10 * one.size, form);
      const small = await compare(one, one.size, form);
      const name = `\`${one.name}${form}\``;
      const atMost = name === "`cpSync`" ? 2.5 : 3;
      figures.push(
        ratio(`${name}, ${one.size} ${one.unit}`, small, "scoped", "Node", { atMost: 3 }),
        ratio(`${name}, ${10 * one.size} ${one.unit}`, large, "scoped", "Node", { atMost }),
        {
          name: `${name}, growth against Node's`,
          detail: `scoped ${duration(small.scoped)} to ${duration(large.scoped)}`,
          value: large.scoped / small.scoped / (large.Node / small.Node),
          unit: "×",
          // The margin is for noise. A cost that is quadratic where Node's is linear shows as 10.
          atMost: 1.25,
        },
      );
    }
  }
  return figures;
}
