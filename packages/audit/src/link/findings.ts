import { overlaps } from "../policy/permissions.js";
import type { SourceFile } from "../project/types.js";
import type { Finding } from "../types.js";
import { BLIND, type Graph, type Step } from "./graph.js";
import { indexOf, nameOf, summaryOf, type LinkedUnit } from "./linker.js";
import { mayGuess, type Effect } from "./ways.js";

const TEST_FILE = /(^|\/)(tests?|test-d|__tests__|specs?|e2e)\/|\.(test|spec)(-d)?\.[cm]?[jt]sx?$/;
/** What these can do is unknown, so in denied code they could do what is denied. */
const UNKNOWN = new Set(["eval", "native", "unresolved"]);
const MAX_VIA = 12;

/** Claiming the root is for the program itself, test roots for tests, and the back door for one package. */
function isProper({ name, permission }: Effect, { owner, file }: SourceFile): boolean {
  if (permission !== "capward") return false;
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
  if (word === undefined && "api" in use && use.api.startsWith("@capward directive"))
    return "@capward deny";
  return word && `@capward deny ${word}`;
}

/** The functions of the finding's own package by name, other packages as a whole, then the API. */
function viaOf(
  units: readonly LinkedUnit[],
  from: SourceFile,
  api: string,
  isGuess = false,
): string[] {
  const path: string[] = [];
  units.forEach((unit, i) => {
    const label = labelOf(unit, from, i === 0);
    if (label !== undefined && label !== path.at(-1)) path.push(label);
  });
  if (path.length > MAX_VIA) path.splice(MAX_VIA - 2, path.length - MAX_VIA + 1, "…");
  path.push(...(isGuess ? ["(possibly)", api] : [api]));
  return path;
}

function labelOf(unit: LinkedUnit, from: SourceFile, isFirst: boolean): string | undefined {
  const { owner, file } = unit.module.source;
  if (owner !== from.owner && !owner.isProject) return owner.name;
  if (unit.kind === "object" || unit.kind === "bag") return undefined;
  return nameOf(unit) ?? (isFirst || indexOf(unit) === 0 ? file : undefined);
}

export function findingsOf(graph: Graph): Finding[] {
  const findings = new Map<string, Finding>();
  const add = (
    step: Step,
    effect: Effect,
    key: string,
    more: () => Pick<Finding, "via" | "indirect" | "possible" | "through" | "calls">,
    denied?: string,
  ): void => {
    if (findings.has(key)) return;
    const { unit, use } = step;
    const { owner, file } = unit.module.source;
    const { via, ...rest } = more();
    const name = nameOf(unit);
    findings.set(key, {
      package: owner.name,
      file,
      line: use.line,
      column: use.column,
      ...(use.width && { endLine: use.line, endColumn: use.column + use.width }),
      api: effect.name,
      permission: effect.permission,
      risk: denied ? "critical" : effect.risk,
      ...(name !== undefined && { function: name }),
      ...(via && { via }),
      ...rest,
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
      const callers = (): { via?: string[] } => {
        const via = source.owner.isProject
          ? viaOf(graph.callersOf(unit, 6), source, effect.name)
          : [];
        return via.length > 2 ? { via } : {};
      };
      add(
        step,
        effect,
        `${source.file}:${use.line}:${use.column} ${effect.name} ${effect.permission}`,
        callers,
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
        const isBlind = permission === BLIND.file || permission === BLIND.name;
        if (isBlind && ruleAgainst(step, "unresolved", false)) continue;
        const denied = isBlind ? undefined : ruleAgainst(step, permission, false);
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
        if (!isGuess && findings.get(key)?.possible) findings.delete(key);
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
            via: viaOf([unit, ...units], source, effect.name, isGuess),
            indirect: true,
            ...(isGuess && { possible: true }),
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
  const certain = new Set(ofEnvironment.filter(({ possible }) => !possible).map(keyOf));
  return findings.filter(
    (each) => !each.possible || each.denied !== undefined || !certain.has(keyOf(each)),
  );
}

function isInDeniedCode(unit: LinkedUnit | undefined): boolean {
  const { uses = [], notes = [] } = unit ? summaryOf(unit) : {};
  return [...uses, ...notes].some(({ deny }) => deny !== undefined);
}
