/**
 * A fault in a spec or in what was asked of it. The message is meant for the spec's author.
 *
 * @example
 * try { loadSpec("missing.qnt"); } catch (error) { if (error instanceof SpecError) console.error(error.message); }
 */
export class SpecError extends Error {
  override readonly name = "SpecError";
}
