/**
 * Node 20 has no middle compiler, and its optimiser takes a quarter of an audit's processor time.
 * These make it start later and inline less. Other versions do not know them all, and would refuse.
 */
export const ENGINE_FLAGS: readonly string[] = process.versions.v8.startsWith("11.3.")
  ? ["--interrupt-budget=400000", "--max-inlined-bytecode-size-cumulative=200"]
  : [];
