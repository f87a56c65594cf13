import { sandbox } from "@capward/sandbox";

/** Why this system cannot confine a child, if it cannot. */
export function whyNot(): string | undefined {
  const support = sandbox.support();
  return support.supported ? undefined : support.reason;
}
