// What the audit works with. `publish` turns a report into the one that users get.
import type { Subject } from "./finding/subject.js";
import type * as Published from "./published.js";

export type {
  AuditOptions,
  CustomApi,
  PackageInfo,
  Reach,
  Risk,
  Skipped,
  Unchecked,
} from "./published.js";

/** One stop on the way to a finding's subject. A `gap` stands for the middle of a long trail. */
export type Hop =
  | { readonly kind: "function" | "file" | "package"; readonly name: string }
  | { readonly kind: "gap"; readonly name?: never };

/** The subject is used at this very place. */
interface DirectRoute {
  readonly kind: "direct";
  /** The project's functions that lead here, if there are several. Otherwise it is empty. */
  readonly trail: readonly Hop[];
  readonly through?: never;
  readonly calls?: never;
}

/** The subject is used in other code, which this place reaches or, by a guess, may reach. */
interface IndirectRoute extends Pick<Published.Finding, "through" | "calls"> {
  readonly kind: "traced" | "guessed";
  /** From this place to the code that uses the subject. */
  readonly trail: readonly Hop[];
}

export type Route = DirectRoute | IndirectRoute;

/** Decisions rest on `kind`, `subject` and `trail`, never on the text that is made of them. */
export type Finding = Route & { readonly subject: Subject } & Omit<
    Published.Finding,
    "api" | "via" | "indirect" | "possible" | "through" | "calls"
  >;

export interface Report extends Omit<Published.Report, "findings"> {
  readonly findings: readonly Finding[];
}
