// First, since Quint may crash as it loads.
import "./quint/parser-version.js";
import { parseArgs, types } from "node:util";
import { printable } from "./printable.js";
import { DEFAULT_LIMIT, prove } from "./proof/prove.js";
import type { Proof } from "./proof/result.js";
import { loadSpec } from "./quint/spec.js";

const USAGE = `Usage: capward-prove SPEC.qnt [options]

  --main M          the module to prove
  --init I          the initial action (init)
  --step S          the step action (step)
  --invariant NAME  may repeat; all are proved together (the invariant declarations)
  --limit N         the most work for one query, in Z3's units (${DEFAULT_LIMIT})
  --allow-dead-branches
                    accept a branch of an any that can never be taken
  --json            print the result as JSON

Exit code: 0 proved, 1 not inductive, 2 bad input, 3 unknown.`;

const EXIT = { proved: 0, "not-inductive": 1, badInput: 2, unknown: 3 };

function report(proof: Proof): string {
  if (proof.verdict === "proved")
    return `proved: ${proof.conjuncts.join(", ")}\nactions: ${proof.actions.join(", ")}`;
  const headline = `${proof.verdict}: ${proof.cause}`;
  if (proof.verdict === "unknown") return headline;
  const { constants, state, picks, next } = proof.counterexample;
  const sections = Object.entries({ constants, state, picks, "next state": next }).flatMap(
    ([title, values]) => {
      const lines = Object.entries(values).map(([name, value]) => `  ${name} = ${value}`);
      return lines.length > 0 ? [`${title}:`, ...lines] : [];
    },
  );
  return [headline, ...sections].join("\n");
}

async function run(args: string[]): Promise<number> {
  const text = { type: "string" } as const;
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      main: text,
      init: text,
      step: text,
      invariant: { type: "string", multiple: true },
      limit: text,
      "allow-dead-branches": { type: "boolean" },
      json: { type: "boolean" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) {
    console.log(USAGE);
    return 0;
  }
  const [file] = positionals;
  if (file === undefined || positionals.length > 1)
    throw new Error(`expected one spec file, got ${positionals.length}\n\n${USAGE}`);
  const { main, init, step, limit = String(DEFAULT_LIMIT), invariant: names } = values;
  if (!/^\d+$/.test(limit))
    throw new Error(`--limit must be a whole number, got ${JSON.stringify(limit)}`);
  const invariant = names && names.length > 1 ? `and { ${names.join(", ")} }` : names?.[0];
  const proof = await prove(loadSpec(file), {
    main,
    init,
    step,
    invariant,
    limit: Number(limit),
    allowDeadBranches: values["allow-dead-branches"],
  });
  console.log(values.json ? JSON.stringify({ version: 1, ...proof }) : printable(report(proof)));
  return EXIT[proof.verdict];
}

try {
  process.exitCode = await run(process.argv.slice(2));
} catch (error) {
  console.error(`prove: ${printable(types.isNativeError(error) ? error.message : String(error))}`);
  process.exitCode = EXIT.badInput;
}
