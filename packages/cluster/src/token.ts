import { createHash, randomBytes } from "node:crypto";
import { CapError } from "@capward/core";

const TOKEN = /^capward1_[\w-]{43}$/;
const ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

export function newToken(): string {
  return `capward1_${randomBytes(32).toString("base64url")}`;
}

/** Says nothing of the text: a token with one wrong character is nearly a secret. */
export function forged(name: string): CapError {
  return new CapError(
    "ERR_CAP_FORGED",
    `${name} is not a token that this store knows. Pass the token that issue gave, not its id.`,
  );
}

/** The token has 256 random bits, so a quick hash without salt cannot be reversed. */
export function hashOf(name: string, token: unknown): string {
  if (typeof token !== "string" || !TOKEN.test(token)) throw forged(name);
  return createHash("sha256").update(token).digest("hex");
}

export function checkId(name: string, id: unknown): string {
  if (typeof id === "string" && ID.test(id)) return id.toLowerCase();
  // What came is not shown, since it is likely to be the token.
  throw new CapError("ERR_CAP_ARGUMENT", `${name} must be the id that issue gave, not the token.`);
}
