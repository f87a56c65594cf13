// What a command takes over from the shell that started `capward run`.
import { homedir } from "node:os";
import type { Surroundings } from "../life/lifecycle.js";
import { passedDescriptors } from "./descriptors.js";
import type { RunArguments } from "./flags.js";
import type { Policy } from "./policy.js";

function usersHome(): string | undefined {
  try {
    const home = homedir();
    return home.startsWith("/") ? home : undefined;
  } catch {
    // A user with no HOME and no entry in the system's list has none.
    return undefined;
  }
}

export function surroundingsOf({ learn }: RunArguments, { env }: Policy): Surroundings {
  // Learning allows everything, so every cache and history would land in the home and in the grant.
  const home = learn || "HOME" in env ? undefined : usersHome();
  return { home, descriptors: passedDescriptors() };
}
