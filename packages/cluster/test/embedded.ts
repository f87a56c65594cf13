import { openStore } from "@capward/cluster";
import { authorize } from "@capward/core";
import { testRoot } from "@capward/core/testing";
import { PGlite } from "@electric-sql/pglite";
import { afterAll, onTestFinished } from "vitest";

export const database = await PGlite.create();
afterAll(() => database.close());

export const base = testRoot().grant("*");
export const READ = { allow: { "db.read": true } };

/** Another process, as far as the database can tell. */
export async function replica(options = {}, through = database) {
  const store = await openStore(through, { staleMs: 60_000, ...options });
  onTestFinished(() => store.close());
  return store;
}

export function outcome(cap, permission = "db.read", target?) {
  try {
    authorize(cap, permission, target);
    return "allowed";
  } catch (error) {
    return error.code;
  }
}

export const codeOf = (promise) =>
  promise.then(
    () => "resolved",
    (error) => error.code,
  );

/** Uses the budget to its end, and gives the number of uses. */
export async function drain({ cap, ready }) {
  let count = 0;
  while ((await codeOf(ready())) === "resolved") if (outcome(cap) === "allowed") count++;
  return count;
}
