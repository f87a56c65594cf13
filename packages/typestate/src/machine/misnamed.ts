// Unknown keys are let through, except those that leave a transition less guarded than was meant.
import { CapError } from "@capward/core";
import { refuseMisnamed as refuseLookalike } from "@capward/core/internal";

const LOOKS_LIKE = {
  requires: /^(req[uie]+r(e|es|ed|s)?|needs?|permissions?|caps?|capabilit(y|ies))$/i,
  target: /^(targets?|scope)$/i,
  onTransition: /^(on|before)tra\w*$/i,
};
const CONDITION = /^(guard|cond|condition|when)$/i;

function refuse(where: string, key: string, advice: string): never {
  throw new CapError(
    "ERR_CAP_ARGUMENT",
    `${where} has "${key}", which would be ignored. ${advice}`,
  );
}

/** For an `option` that was not given: refuses a key that seems to stand for it. */
export function refuseMisnamed(
  where: string,
  given: object,
  option: keyof typeof LOOKS_LIKE,
): void {
  refuseLookalike(where, given, option, LOOKS_LIKE[option]);
}

/** Refuses what a transition's author would take for a check, though it makes none. */
export function refuseIdleChecks(
  where: string,
  given: object,
  requires: unknown,
  target: unknown,
): void {
  if (requires === undefined) {
    refuseMisnamed(where, given, "requires");
    if (target !== undefined) refuse(where, "target", 'Name the permission in "requires".');
  } else if (target === undefined) refuseMisnamed(where, given, "target");
  for (const key of Object.keys(given))
    if (CONDITION.test(key) && typeof Reflect.get(given, key) === "function")
      refuse(where, key, 'To stop a transition, throw in "run".');
}
