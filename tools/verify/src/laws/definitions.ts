/** A spec that is proved without bounds, and the small instance of the same text that is explored. */
export interface Definition {
  readonly spec: string;
  readonly instance: string;
}

export const DEFINITIONS: readonly Definition[] = [
  { spec: "laws", instance: "lawsSmall" },
  { spec: "handles", instance: "handlesSmall" },
];

/** In each definition: the laws, with what induction needs besides. */
export const ALL_LAWS = "allLaws";
