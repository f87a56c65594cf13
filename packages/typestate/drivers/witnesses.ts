import type { Driver } from "@capward/conformance";
import { branded, defineProof } from "@capward/typestate";
import { IMITATIONS } from "../../core/drivers/shared/imitations.js";
import { outcomeOf, refusal } from "../../core/drivers/shared/outcome.js";
import { at } from "../../core/drivers/shared/untyped.js";

const FAILURE = new Error("the callback failed");
const ELEMENT = "last";

/** A token, with its owner's verdict on anything that is presented. */
interface Held {
  readonly token: unknown;
  readonly judge: (token: unknown) => string;
  readonly isUsable: () => boolean;
}

/** What the spec's `SUBJECT` stands for. */
interface Subject {
  readonly issue?: (isSingleUse: boolean) => Held;
  readonly during: (callback: (held: Held) => unknown) => unknown;
  readonly judgeOf: (verifier: number, held: readonly Held[]) => Held["judge"];
}

function proofs(): Subject {
  const kinds = [defineProof("found"), defineProof("found")];
  const { issue, issueOnce, issueDuring, verifier } = at(kinds, 0);
  const judgeOf = (kind: number) => (token: unknown) =>
    outcomeOf(() => at(kinds, kind).verifier.verify(token as never), "Accepted");
  const hold = (token: unknown): Held => ({
    token,
    judge: judgeOf(0),
    isUsable: () => verifier.accepts(token),
  });
  return {
    issue: (isSingleUse) => hold(isSingleUse ? issueOnce() : issue()),
    during: (callback) => issueDuring((proof) => callback(hold(proof))),
    judgeOf,
  };
}

function indexes(array: string[]): Subject {
  return {
    during: (callback) =>
      branded(array, (view) => {
        const token = view.index(1);
        const judge = (index: unknown): string => {
          try {
            return view.get(index as never) === ELEMENT ? "Accepted" : "Missed";
          } catch (error) {
            return refusal(error);
          }
        };
        return callback({ token, judge, isUsable: () => judge(token) === "Accepted" });
      }),
    judgeOf: (verifier, held) => at(held, verifier).judge,
  };
}

interface System {
  readonly subject: Subject;
  readonly array: string[];
  readonly held: Held[];
  readonly leave: Map<number, (throws: boolean) => Promise<string>>;
}

function issue({ subject, held }: System, isSingleUse: boolean): string {
  if (!subject.issue) throw new Error("an index exists only inside a callback");
  held.push(subject.issue(isSingleUse));
  return "Done";
}

/** The callback's own error must come out, and only when it threw one. */
async function passesOn(throws: boolean, action: () => unknown): Promise<boolean> {
  try {
    await action();
    return !throws;
  } catch (error) {
    return throws && error === FAILURE;
  }
}

export default {
  start(initial) {
    const array = ["first", ELEMENT];
    const subject = initial["subject"] === "proofs" ? proofs() : indexes(array);
    return { subject, array, held: [], leave: new Map() };
  },
  actions: {
    Issue: (system) => issue(system, false),
    IssueOnce: (system) => issue(system, true),
    Enter: ({ subject, held, leave }) => {
      const slot = held.length;
      let settle: (throws: boolean) => void;
      const result = subject.during(async (made) => {
        held.push(made);
        if (await new Promise<boolean>((resolve) => (settle = resolve))) throw FAILURE;
      });
      leave.set(slot, async (throws) => {
        settle(throws);
        return (await passesOn(throws, () => result)) ? "Done" : "WrongResult";
      });
      return "Done";
    },
    Leave: ({ leave }, { token, throws }: { token: number; throws: boolean }) =>
      leave.get(token)?.(throws),
    RunSync: async ({ subject, held }, throws: boolean) => {
      let outcome = "NotCalled";
      const callback = (made: Held): void => {
        held.push(made);
        outcome = made.judge(made.token);
        if (throws) throw FAILURE;
      };
      return (await passesOn(throws, () => subject.during(callback))) ? outcome : "WrongResult";
    },
    Present: ({ subject, held }, { token, verifier }: { token: number; verifier: number }) =>
      subject.judgeOf(verifier, held)(at(held, token).token),
    Imitate: ({ held }, index: number, pick) => {
      const { token, judge } = at(held, index);
      try {
        return judge(pick(IMITATIONS)(token as never));
      } catch (error) {
        return refusal(error);
      }
    },
    Shrink: ({ array }) => outcomeOf(() => array.splice(0)),
  },
  observe: ({ held }) => ({ usable: held.map(({ isUsable }) => isUsable()) }),
  outcomes: ["Done", "Accepted", "Forged", "Consumed", "Revoked"],
} satisfies Driver<System>;
