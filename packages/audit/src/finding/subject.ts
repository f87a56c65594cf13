/** Why a dependency's file is on the way and is not read. */
export type Unread = "skipped" | "too large to follow" | "behind a config";

/** What a finding is about. It is plain data, which goes between processes. */
export type Subject =
  // A built-in or one of the config's own, by its dotted path.
  | { readonly kind: "api"; readonly name: string }
  | { readonly kind: "computed-load"; readonly loader: "require" | "import" }
  | { readonly kind: "require-through-eval" }
  | { readonly kind: "require-as-value" }
  | {
      readonly kind: "unread-import";
      readonly specifier: string;
      readonly why: "not found" | "skipped";
    }
  | { readonly kind: "unread-file"; readonly file: string; readonly why: Unread }
  | { readonly kind: "coarse-file" }
  // A native addon: where it lies, where an import leads to it, and where its loader is named.
  | { readonly kind: "addon"; readonly name: string }
  | { readonly kind: "reached-addon"; readonly file: string }
  | { readonly kind: "addon-import"; readonly specifier: string }
  | { readonly kind: "install-script"; readonly name: string }
  | { readonly kind: "gyp-build" }
  | { readonly kind: "cast" }
  | { readonly kind: "unchecked-access" }
  | { readonly kind: "bad-directive"; readonly problem: string };

/** The `api` of a published finding. Users' baselines and allow rules hold these words. */
export function nameOfSubject(subject: Subject): string {
  switch (subject.kind) {
    case "api":
    case "addon":
      return subject.name;
    case "computed-load":
      return `${subject.loader}(…)`;
    case "require-through-eval":
      return "require through eval";
    case "require-as-value":
      return "require as a value";
    case "unread-import":
      return `import "${subject.specifier}" (${subject.why})`;
    case "unread-file":
      return `${subject.file} (${subject.why})`;
    case "coarse-file":
      return "file read coarsely";
    case "reached-addon":
      return `${subject.file} (native addon)`;
    case "addon-import":
      return `require("${subject.specifier}")`;
    case "install-script":
      return `scripts.${subject.name}`;
    case "gyp-build":
      return "binding.gyp";
    case "cast":
      return "as Cap";
    case "unchecked-access":
      return "accessUnchecked";
    case "bad-directive":
      return `@capward directive: ${subject.problem}`;
  }
}

export const apiOf = ({ subject }: { readonly subject: Subject }): string => nameOfSubject(subject);

/** The dotted path, if the subject is an API. */
export const apiPathOf = (subject: Subject): string | undefined =>
  subject.kind === "api" ? subject.name : undefined;

/** Whether it loads a module whose name is known only when it runs. */
export const isComputedLoad = ({ kind }: Subject): boolean =>
  kind === "computed-load" || kind === "require-through-eval";
