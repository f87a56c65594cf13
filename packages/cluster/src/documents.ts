// A holder can write grants and delegate, and every process that redeems pays for what it wrote.
import { CapError } from "@capward/core";
import type { Grant } from "@capward/std";
import { checkGrant } from "@capward/std/internal";
import { argument } from "./options.js";

const MAX_BYTES = 16 * 1024;
const MAX_DEPTH = 16;
const MAX_PARTS = 1024;

const refuse = (message: string): CapError => new CapError("ERR_CAP_ARGUMENT", message);

/** The text to store for a grant. */
export function documentOf(grant: unknown): string {
  if (typeof grant === "string") throw argument("grant", "an object", grant);
  const text = JSON.stringify(checkGrant(grant));
  const size = Buffer.byteLength(text);
  if (size <= MAX_BYTES) return text;
  throw refuse(`A token's grant is limited to ${MAX_BYTES} bytes as JSON; this one has ${size}.`);
}

export function grantIn(document: string): Grant {
  return JSON.parse(document) as Grant;
}

function pathsIn({ allow }: Grant): number {
  const lists = Object.entries(allow).filter(([permission]) => /^fs(\.|$)/.test(permission));
  return Math.max(1, new Set(lists.flatMap(([, paths]) => (paths === true ? [] : paths))).size);
}

/** Each allowed path is a part of the capability, and each grant below splits every part again. */
export function checkChain(documents: readonly string[]): void {
  if (documents.length > MAX_DEPTH)
    throw refuse(`A chain of tokens is limited to ${MAX_DEPTH}. Delegate from an earlier one.`);
  const parts = documents.reduce((product, each) => product * pathsIn(grantIn(each)), 1);
  if (parts <= MAX_PARTS) return;
  throw refuse(
    `The numbers of paths that a chain's grants allow, multiplied, are limited to ${MAX_PARTS}; this one has ${parts}. Allow fewer, larger folders.`,
  );
}
