/** A spec that is proved without bounds, and the small instance of the same text that is explored. */
export interface WholeDefinition {
  readonly spec: string;
  readonly instance: string;
}

/** A spec of which one part is proved: the module `part`, in a file of that name, which it imports. */
interface PartDefinition {
  readonly spec: string;
  readonly part: string;
  /** The spec's invariant that the part proves. The prover must refute the twins that break it. */
  readonly invariant: string;
}

export type Definition = WholeDefinition | PartDefinition;

export const DEFINITIONS: readonly Definition[] = [
  { spec: "laws", instance: "lawsSmall" },
  { spec: "handles", instance: "handlesSmall" },
  { spec: "cluster", part: "clusterBudget", invariant: "eachUseHasItsOwnTicket" },
];

/** In each definition: the laws, with what induction needs besides. */
export const ALL_LAWS = "allLaws";

/** Those with these names, or all if there are no names. */
export function definitionsNamed(names: readonly string[]): readonly Definition[] {
  const known = DEFINITIONS.map(({ spec }) => spec);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new Error(`no definition is named ${unknown}; there are: ${known.join(", ")}`);
  return DEFINITIONS.filter(({ spec }) => names.length === 0 || names.includes(spec));
}
