export interface Law {
  readonly title: string;
  readonly statement: string;
  /** The spec in which it is proved. */
  readonly definition: string;
  /** The names of its invariants, by spec. */
  readonly invariants: Readonly<Record<string, readonly string[]>>;
  /** Paths below `packages/`. */
  readonly typeTests: readonly string[];
}

export const LAWS: readonly Law[] = [
  {
    title: "No forgery",
    statement: "Every capability descends from the root. An imitation is allowed nothing.",
    definition: "laws",
    invariants: { laws: ["noForgery"], attenuation: ["noForgery"] },
    typeTests: ["core/test-d/forgery.test-d.ts"],
  },
  {
    title: "No amplification",
    statement: "Whatever a derived capability allows, its parent allows at that moment.",
    definition: "laws",
    invariants: {
      laws: ["noAmplification"],
      attenuation: ["noAmplification"],
      runtime: ["noAmplification"],
    },
    typeTests: ["core/test-d/attenuation.test-d.ts", "runtime/test-d/wrappers.test-d.ts"],
  },
  {
    title: "No laundering",
    statement:
      "No call gives back a less restricted capability. A combination allows exactly what some part allows.",
    definition: "laws",
    invariants: { laws: ["noLaundering", "refusalHasReason"], attenuation: ["noLaundering"] },
    typeTests: ["core/test-d/attenuation.test-d.ts"],
  },
  {
    title: "Ending is final and reaches down",
    statement:
      "Revoked, expired or used up stays so, for every descendant, and for no parent or sibling.",
    definition: "laws",
    invariants: {
      laws: ["endingIsFinal", "endingCloses", "refusalHasReason"],
      runtime: ["endingIsFinal", "endingCloses"],
      processTree: ["endingKillsAll", "endingNeedsNoOwner"],
    },
    typeTests: [],
  },
  {
    title: "A refusal has no effect",
    statement: "No byte read or written, no connection, no use charged. Only the log grows.",
    definition: "laws",
    invariants: {
      laws: ["refusalHasNoEffect"],
      runtime: ["refusalHasNoEffect"],
      files: ["refusalHasNoEffect"],
      confinement: ["refusalHasNoEffect"],
    },
    typeTests: [],
  },
  {
    title: "One live state",
    statement:
      "A typestate handle is consumed by its transition, and only declared transitions exist.",
    definition: "handles",
    invariants: {
      handles: ["oneLiveState", "transitionConsumes", "onlyDeclaredTransitions"],
      typestate: ["oneLiveState", "onlyDeclaredTransitions"],
    },
    typeTests: ["typestate/test-d/machine.test-d.ts"],
  },
];
