import type { Effect } from "../analysis/verdict.js";
import { apiOf, apiPathOf } from "../finding/subject.js";
import { overlaps } from "../policy/permissions.js";
import type { SourceFile } from "../project/types.js";
import type { Finding, Route } from "../types.js";
import { UNANALYSED, type Graph, type Step } from "./graph.js";
import { nameOf, summaryOf, type LinkedUnit } from "./linker.js";
import { trailOf } from "./trail.js";
import { mayGuess } from "./ways.js";

const TEST_FILE = /(^|\/)(tests?|test-d|__tests__|specs?|e2e)\/|\.(test|spec)(-d)?\.[cm]?[jt]sx?$/;
/** What these can do is unknown, so in denied code they could do what is denied. */
const UNKNOWN = new Set(["eval", "native", "unresolved"]);

/** Claiming the root is for the program itself, test roots for tests, and the back door for one package. */
function isProper({ subject, permission }: Effect, { owner, file }: SourceFile): boolean {
  if (permission !== "capward") return false;
  const name = apiPathOf(subject);
  if (name === "testRoot")
    return TEST_FILE.test(owner.directory === "." ? file : file.slice(owner.directory.length));
  if (name === "@capward/core/unchecked" || name === "claimRoot" || name === "tryClaimRoot")
    return owner.name === "@capward/threads" || (owner.isProject && name.endsWith("Root"));
  return false;
}

function ruleAgainst({ use }: Step, permission: string, isDirect: boolean): string | undefined {
  const word =
    use.deny?.find((each) => overlaps(each, permission)) ??
    (isDirect && UNKNOWN.has(permission) ? use.deny?.[0] : undefined);
  if (word === undefined && "subject" in use && use.subject.kind === "bad-directive")
    return "@capward deny";
  return word && `@capward deny ${word}`;
}

export function findingsOf(graph: Graph): Finding[] {
  const findings = new Map<string, Finding>();
  const add = (
    step: Step,
    effect: Effect,
    key: string,
    route: () => Route,
    denied?: string,
  ): void => {
    if (findings.has(key)) return;
    const { unit, use } = step;
    const { owner, file } = unit.module.source;
    const name = nameOf(unit);
    findings.set(key, {
      package: owner.name,
      file,
      line: use.line,
      column: use.column,
      ...(use.width && { endLine: use.line, endColumn: use.column + use.width }),
      subject: effect.subject,
      permission: effect.permission,
      risk: denied ? "critical" : effect.risk,
      ...(name !== undefined && { function: name }),
      ...route(),
      ...(denied && { denied }),
    });
  };

  const direct = new Set<string>();
  for (const step of graph.steps) {
    const { unit, use } = step;
    const { source } = unit.module;
    for (const effect of step.effects) {
      if (isProper(effect, source)) continue;
      direct.add(`${source.owner.directory} ${effect.permission}`);
      const route = (): Route => {
        const trail = source.owner.isProject ? trailOf(graph.callersOf(unit, 6), source) : [];
        return { kind: "direct", trail: trail.length > 1 ? trail : [] };
      };
      add(
        step,
        effect,
        `${source.file}:${use.line}:${use.column} ${apiOf(effect)} ${effect.permission}`,
        route,
        ruleAgainst(step, effect.permission, true),
      );
    }
  }

  const permissions = [...graph.permissions];
  const merged = new Map<string, { line: number; column: number }[]>();
  // Calls before imports: they show better where something is used.
  const isLoad = ({ use }: Step): number => Number("how" in use && use.how === "load");
  for (const step of graph.steps
    .filter((step) => step.leadsTo.length > 0)
    .sort((a, b) => isLoad(a) - isLoad(b))) {
    const { unit, use } = step;
    const { source } = unit.module;
    for (const node of step.leadsTo) {
      const other = graph.unitAt(node).module.source;
      for (const permission of permissions) {
        if (!graph.reaches(node, permission)) continue;
        const isGuess = step.isGuess ?? graph.isGuess(node, permission);
        if (isGuess && (!source.owner.isProject || !mayGuess(permission))) continue;
        // Where `unresolved` is denied, these are reported under that name.
        const isUnanalysed = permission === UNANALYSED.file || permission === UNANALYSED.name;
        if (isUnanalysed && ruleAgainst(step, "unresolved", false)) continue;
        const denied = isUnanalysed ? undefined : ruleAgainst(step, permission, false);
        const isForeign = other.owner !== source.owner || !other.isReported;
        const inPackage = `${source.owner.directory} ${permission}`;
        if (
          !denied &&
          (!isForeign ||
            permission === "unresolved" ||
            (!source.owner.isProject && direct.has(inPackage)))
        )
          continue;
        const guessed = isGuess ? graph.guessedWay(step, node, permission) : undefined;
        if (isGuess && !guessed) continue;
        const key = denied
          ? `${source.file}:${use.line}:${use.column} ${permission}`
          : source.owner.isProject
            ? `${source.file} ${isLoad(step) ? "" : nameOf(unit)} ${other.owner.directory} ${permission}`
            : inPackage;
        const calls = merged.get(key) ?? [];
        merged.set(key, calls);
        const counts = !isLoad(step) && (denied !== undefined || !graph.isVague(step));
        if (counts && !calls.some((at) => at.line === use.line && at.column === use.column))
          calls.push({ line: use.line, column: use.column });
        if (!isGuess && findings.get(key)?.kind === "guessed") findings.delete(key);
        if (findings.has(key)) continue;
        const { units, effect } = guessed ?? graph.way(node, permission);
        // A callback inside the denied code has a finding of its own.
        if (
          denied &&
          other === source &&
          units.every((each) => nameOf(each) === nameOf(unit)) &&
          isInDeniedCode(units.at(-1))
        )
          continue;
        add(
          step,
          effect,
          key,
          () => ({
            kind: isGuess ? "guessed" : "traced",
            trail: trailOf([unit, ...units], source),
            ...(source.owner.isProject &&
              !(other.owner.isProject && other.isReported) && {
                through: other.owner.isProject ? "." : other.owner.name,
                calls,
              }),
          }),
          denied,
        );
      }
    }
  }
  return withoutIdleGuesses([...findings.values()]);
}

/**
 * Many packages look at the environment as they load. A guess that each call does so too adds
 * nothing, and would make every new line of logging a finding.
 */
function withoutIdleGuesses(findings: readonly Finding[]): Finding[] {
  const keyOf = ({ file, through, permission }: Finding): string =>
    `${file} ${through} ${permission}`;
  const ofEnvironment = findings.filter(({ permission }) => overlaps("env", permission));
  const certain = new Set(ofEnvironment.filter(({ kind }) => kind !== "guessed").map(keyOf));
  return findings.filter(
    (each) => each.kind !== "guessed" || each.denied !== undefined || !certain.has(keyOf(each)),
  );
}

function isInDeniedCode(unit: LinkedUnit | undefined): boolean {
  const { uses = [], notes = [] } = unit ? summaryOf(unit) : {};
  return [...uses, ...notes].some(({ deny }) => deny !== undefined);
}
