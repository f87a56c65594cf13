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
      // Any text with a space in it, and the names of parameters and restrictions.
      /^\S+ \S* ?StringLiteral ["'`][^ ]* [^=]/,
      /^(?!core\/decision\/commit).*StringLiteral "(admits|name|scope|target|access|restriction|check|reserve|announce|settle|record|watch|options|uses|ms|clock|capacity|sink|of|need|fn|signal|keepOpen|except|limited|logged|revocable|expiring|publicHosts\(\))" =>/,
      /(ObjectLiteral \{ permission(: names\[0\])? \}|JSON\.stringify|closed\.length > 0|status === "busy"|membersOf \w+ typeof value === "string")/,
    ],
  },
  {
    name: "in what only worker threads use, which has tests but no spec",
    patterns: [
      /(recipe|import\.meta\.url, maker|\.held(\+\+|--)|\blost\b|inlet\.sources|drain\(\)|notify\(\)|catchUp|StringLiteral "(\w+Scope|publicHosts|switch|deadline|budget|approval|log)")/,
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
    ],
  },
  {
    name: "in code for Windows",
    patterns: [/^std\/subprocess\/scopes\.ts isBatchFile /],
  },
];
