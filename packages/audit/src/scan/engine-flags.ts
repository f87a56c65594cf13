/**
 * Node 20 has no middle compiler, and its optimiser spends more on an audit than it gives back.
 * These make it start later and inline less, which saves about a quarter of the processor time on
 * a few hundred packages. Other versions do not know them all, and would refuse.
 */
export const ENGINE_FLAGS: readonly string[] = process.versions.v8.startsWith("11.3.")
  ? ["--interrupt-budget=400000", "--max-inlined-bytecode-size-cumulative=200"]
  : [];
