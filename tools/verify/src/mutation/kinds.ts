/**
 * Mutants that change no decision. A pattern is matched against
 * `FILE FUNCTION MUTATOR original => replacement`. Whatever matches none counts as a decision.
 */
export interface Kind {
  readonly name: string;
  readonly patterns: readonly RegExp[];
}

// A mutant that matches is left out whether it was killed or not, so a wide pattern gains nothing
// but to hide a survivor. Keep them narrow.
export const KINDS: readonly Kind[] = [
  {
    name: "in the wording or details of an error, or the description of a capability",
    patterns: [
      /^core\/(capability\/describe|errors)\.ts /,
      /^core\/decision\/refuse\.ts (explain|errorFor) /,
      /^core\/capability\/(cap|scope)\.ts (toString|value|defineProperty|forged) /,
      /^core\/capability\/root\.ts claimed /,
      /^typestate\/machine\/engine\.ts #noSuchTransition /,
      /^runtime\/revocable\.ts revoked (Conditional|Equality|Logical|Optional)/,
      /^runtime\/log\/entry\.ts entryFor .*(whole|MAX_TARGET|StringLiteral)/,
      /^core\/restriction\/control\.ts fixed .*(typeof reason|"string"|"cause")/,
      /^core\/capability\/cap\.ts membersOf StringLiteral "string"/,
      /^core\/capability\/root\.ts \w+ StringLiteral "claimRoot"/,
      /^(core\/decision\/choose|std\/fs\/scopes)\.ts \w+ StringLiteral "" =>/,
      /^runtime\/revocable\.ts revoked (StringLiteral "(object|string)"|BlockStatement \{ text =)/,
      /^runtime\/arguments\.ts checkCount \w+ max === /,
      /BlockStatement \{ scopeError = error|hostScope UnaryOperator -1|live StringLiteral "busy"/,
      // Any text with a space in it, and the names of parameters and restrictions.
      /^\S+ \S* ?StringLiteral ["'`][^ ]* [^=]/,
      /^(?!core\/decision\/commit).*StringLiteral "(admits|name|scope|target|access|restriction|check|reserve|announce|settle|record|watch|options|uses|ms|clock|capacity|sink|of|need|fn|signal|keepOpen|except|limited|logged|revocable|expiring|publicHosts\(\))" =>/,
      /(ObjectLiteral \{ permission(: names\[0\])? \}|JSON\.stringify|closed\.length > 0|status === "busy"|membersOf \w+ typeof value === "string")/,
    ],
  },
  {
    name: "in what only worker threads use, which has tests but no spec",
    patterns: [
      /(recipe|import\.meta\.url, maker|\.held(\+\+|--)|\blost\b|inlet\.sources|drain\(\)|notify\(\)|catchUp|"portable"|ObjectLiteral \{ kind: "(approval|deadline|switch)"|clock === monotonic|StringLiteral "(\w+Scope|publicHosts|switch|deadline|budget|approval|log)")/,
    ],
  },
  {
    name: "in a cache or a fast path, which only costs time or memory",
    patterns: [
      /^core\/permissions\/names\.ts checkPermission \w+ (name === latest|typeof name === "string"( && known\[name\])? =>|room|\{ room|true)/,
      /^core\/decision\/authorize\.ts .*(isPlainlyHeld\(.*=> true|!member\.active => false)/,
      /^core\/decision\/authorize\.ts isPlainlyHeld .*=> (false|\{\}|target === undefined &&)/,
      /^core\/decision\/use\.ts .*(accesses\.length === 1 => false|\{ lone = |!lone\.controls => false|!includes\(known, control\) => true)/,
      /^std\/net\/hosts\/host\.ts parseHost \w+ (\+\+remembered|text in recent => false)/,
      /\+\+combinations/,
      /(\?\? record\) !== undefined|m\.endingAt !== moment|!waiting\.has\(signal\)|list !== earlier) => true/,
      /!\(key in shared\) => false|(isPlainlyHeld|checkPermission) StringLiteral "string"/,
      /ArrowFunction \(\) => (void callbacks\.delete|clearTimeout)/,
    ],
  },
  {
    name: "equivalent: the outcome is the same for every input",
    patterns: [
      // The value is never absent there.
      /OptionalChaining (rounds\?|fromArray\(accesses\)\?|sink\?\.\(|inlet\.announce\?|use\?\.authorize)/,
      // The mutant throws where the original refuses, and a scope that throws refuses.
      /^std\/net\/scopes\.ts (publicHosts OptionalChaining|isPublic ConditionalExpression !address => false)/,
      /(hostScope|programScope|variableScope) (EqualityOperator i < \w+\.length => i <=|ConditionalExpression i < \w+\.length => true|LogicalOperator \w+ && i <)/,
      /parseEndpoint (ArrayDeclaration|ConditionalExpression name === undefined => false)|reachOf ConditionalExpression facts === null => false/,
      // A later check, or the form of the input, makes up for it.
      /covers \w+ needed\.length > held\.length => (true|needed\.length >=)|splitPort EqualityOperator colon (>= 0 => colon > 0|> text\S+ => colon >=)/,
      /^std\/net\/hosts\/pattern\.ts \w+ (ArrayDeclaration \[\]|ConditionalExpression (base|length) !== undefined => true|LogicalOperator base)/,
      /^runtime\/expiring\.ts expiring \w+ (left > 0 => (true|left >=)|now > 0 => now >= 0|now >= left => now > left)/,
      /^runtime\/log\/logged\.ts logged \w+ (capacity > 0 => (true|capacity >=)|written > capacity( && capacity > 0)? => (true|written (>=|> capacity \|\|)))/,
      /^typestate\/machine\/engine\.ts #method (StringLiteral "(spent|busy|)" =>|ConditionalExpression requires => true)/,
      /^runtime\/approval\.ts \w+ (ObjectLiteral \{ code|StringLiteral "ERR_CAP_UNAPPROVED")/,
      /^core\/restriction\/control\.ts (end OptionalChaining call|graver EqualityOperator .* >= rank)/,
      /^std\/(fs\/scopes\.ts file ArrayDeclaration \[\]|net\/hosts\/host\.ts read Regex \/\^\\\[\|)/,
    ],
  },
  {
    name: "in code for Windows",
    patterns: [/^std\/subprocess\/scopes\.ts isBatchFile /],
  },
];
