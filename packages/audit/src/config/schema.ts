import * as Schema from "./effect.js";
import { RISKS } from "../policy/risk.js";

const Text = Schema.String.pipe(Schema.pattern(/\S/, { message: () => "must not be empty" }));
const Risk = Schema.Literal(...RISKS);

function optional<A>(schema: Schema.Schema<A>, description: string) {
  return Schema.optionalWith(schema, { exact: true }).annotations({ description });
}

const AllowRule = Schema.Struct({
  package: optional(Text, "A package name, or a glob."),
  file: optional(Text, "A file, folder or glob, from the audited directory."),
  function: optional(Text, "The name of the function around the use."),
  api: optional(Text, "An API as the report names it, or a glob."),
  permission: optional(Text, 'A permission or category, or "skipped" for unreadable files.'),
  reason: Schema.propertySignature(Text).annotations({ description: "Why this is acceptable." }),
});

const CustomApi = Schema.Struct({
  module: Text,
  member: optional(Text, "The export, with dots for members. Left out, the whole module."),
  permission: Text,
  risk: Risk,
});

const Targets = Schema.Record({
  key: Schema.String,
  value: Schema.Union(Schema.Literal(true), Schema.Array(Schema.String)),
});

/** The outline alone. `applyGrant` checks the entries, and the audit does not depend on it. */
const Grant = Schema.Struct({
  $schema: optional(Schema.String, "Where editors find the schema of a grant."),
  version: optional(Schema.Literal(1), "The version of the format."),
  allow: Schema.propertySignature(Targets).annotations({
    description: "For each permission, the targets that are allowed, or true for all.",
  }),
  deny: optional(Targets, "The same for what is refused, whatever is allowed."),
  hide: optional(Schema.Array(Schema.String), "Paths that are protected, and seem not to exist."),
});

export const ConfigSchema = Schema.Struct({
  $schema: optional(Schema.String, "Where editors find this schema."),
  version: Schema.Literal(1),
  exclude: optional(Schema.Array(Text), "Patterns, as in .gitignore, of files not to report."),
  includeDeps: optional(Schema.Boolean, "Also report the installed dependencies."),
  failOn: optional(Risk, "Fail on findings of this risk or higher."),
  allow: optional(Schema.Array(AllowRule), "Findings that are accepted, each with its reason."),
  deny: optional(Schema.Array(Text), 'Permissions and categories that are forbidden, or "all".'),
  pure: optional(Schema.Array(Text), "Names of packages that must have no findings."),
  apis: optional(Schema.Array(CustomApi), "Functions of other packages that count as I/O."),
  grants: optional(
    Schema.Record({ key: Schema.String, value: Grant }),
    "Grants by name, for capward run --grant NAME.",
  ),
}).annotations({ title: "capward.json" });

export type Config = typeof ConfigSchema.Type;
export type AllowRule = typeof AllowRule.Type;
