import { fork } from "node:child_process";
import { once } from "node:events";
import type { Store } from "@capward/cluster";
import type { Orders } from "./replica.js";
import { EVERY_HOST, PLENTY } from "./using.js";

type Issued = Awaited<ReturnType<Store["issue"]>>;

export interface Replica {
  ask<Name extends keyof Orders>(
    name: Name,
    ...argument: Parameters<Orders[Name]>
  ): Promise<Awaited<ReturnType<Orders[Name]>>>;
  stop(): Promise<unknown>;
}

export async function startReplica(url: string, hearing: "listen" | "poll"): Promise<Replica> {
  const child = fork(new URL("./replica.js", import.meta.url), [hearing], {
    env: { ...process.env, DATABASE_URL: url },
    serialization: "advanced",
  });
  const exit = once(child, "exit");
  const answer = async (): Promise<never> => {
    const first = await Promise.race([once(child, "message"), exit.then(() => undefined)]);
    if (!first) throw new Error("A replica ended before it answered.");
    return (first as [[never]])[0][0];
  };
  await answer();
  return {
    ask(name, ...argument) {
      child.send([name, ...argument]);
      return answer();
    },
    stop() {
      if (child.connected) child.disconnect();
      return exit;
    },
  };
}

/** Tokens that each have a budget and an expiry. */
export async function issueMany(store: Store, count: number): Promise<Issued[]> {
  const issued: Issued[] = [];
  while (issued.length < count) {
    const some = Array.from({ length: Math.min(100, count - issued.length) }, () =>
      store.issue(EVERY_HOST, { uses: PLENTY, ms: 3_600_000 }),
    );
    issued.push(...(await Promise.all(some)));
  }
  return issued;
}
